package io.shardkeep.archiving;

import static java.util.Objects.requireNonNull;

import io.shardkeep.internal.Deadline;
import io.shardkeep.internal.PartitionId;
import io.shardkeep.internal.Position;
import io.shardkeep.schemas.internal.Segment;
import io.shardkeep.schemas.internal.TopicRef;
import io.shardkeep.storage.internal.kafka.Cluster;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.consumer.LogTruncationException;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.common.TopicPartition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Works out where a partition goes on, and what the source lost before that. */
final class StartFinder {
  private static final Logger LOG = LoggerFactory.getLogger(StartFinder.class);

  /** A recreated topic looks like a truncated one until every broker knows its new id. */
  private static final Duration METADATA_LAG = Duration.ofSeconds(3);

  private final Cluster source;
  private final Frontiers frontiers;
  private final Map<PartitionId, Frontier> batched = new HashMap<>();
  private final Map<PartitionId, Doubt> doubts = new HashMap<>();

  /** Where to seek, and the ranges to put on record first. */
  record Start(TopicRef topic, Frontier at, List<Segment> before) {}

  /** The source refused a position. {@code diverged} is where its log left ours, or -1. */
  private record Doubt(long offset, boolean truncated, long diverged, Deadline certain) {}

  StartFinder(Cluster source, Frontiers frontiers) {
    this.source = source;
    this.frontiers = frontiers;
  }

  /** Notes a run that this thread will commit before any later one. */
  void batched(Fetched run) {
    batched.merge(run.id(), Frontier.after(run.segment()), Frontier::furthest);
    doubts.computeIfPresent(
        run.id(),
        (id, doubt) ->
            doubt.offset == run.segment().endOffset() && run.segment().records() > 0
                ? doubt
                : null);
  }

  void refused(TopicPartition partition, Cursor cursor, OffsetOutOfRangeException refusal) {
    OffsetAndMetadata diverged =
        refusal instanceof LogTruncationException truncation
            ? truncation.divergentOffsets().get(partition)
            : null;
    doubts.put(
        new PartitionId(cursor.topic().id(), partition.partition()),
        new Doubt(
            cursor.at().position().offset(),
            refusal instanceof LogTruncationException,
            diverged == null ? -1 : diverged.offset(),
            Deadline.in(METADATA_LAG)));
  }

  /** Leaves out the partitions that cannot be started yet. */
  Map<TopicPartition, Start> find(Set<TopicPartition> partitions) {
    frontiers.catchUp();
    Map<String, TopicDescription> topics =
        source.describe(partitions.stream().map(TopicPartition::topic).collect(Collectors.toSet()));
    Map<TopicPartition, Start> starts = new HashMap<>();
    Map<TopicPartition, TopicRef> unsure = new HashMap<>();
    for (TopicPartition partition : partitions) {
      TopicDescription live = topics.get(partition.topic());
      if (live == null
          || partition.partition() >= live.partitions().size()
          || live.partitions().get(partition.partition()).leader() == null) {
        continue;
      }
      TopicRef topic = frontiers.sight(live);
      PartitionId id = new PartitionId(topic.id(), partition.partition());
      Optional<Frontier> known = known(id);
      doubts.computeIfPresent(
          id,
          (key, doubt) ->
              known.filter(at -> at.position().offset() == doubt.offset).isPresent()
                  ? doubt
                  : null);
      if (known.isPresent() && !doubts.containsKey(id)) {
        starts.put(partition, new Start(topic, known.get(), List.of()));
      } else {
        unsure.put(partition, topic);
      }
    }
    Map<TopicPartition, Long> firsts = source.offsets(unsure.keySet(), OffsetSpec.earliest());
    Map<TopicPartition, Long> ends = source.offsets(unsure.keySet(), OffsetSpec.latest());
    unsure.forEach(
        (partition, topic) ->
            decide(
                    topic,
                    partition,
                    requireNonNull(firsts.get(partition)),
                    requireNonNull(ends.get(partition)))
                .ifPresent(start -> starts.put(partition, start)));
    return starts;
  }

  private Optional<Frontier> known(PartitionId id) {
    return Stream.concat(frontiers.of(id).stream(), Stream.ofNullable(batched.get(id)))
        .reduce(Frontier::furthest);
  }

  private Optional<Start> decide(TopicRef topic, TopicPartition partition, long first, long end) {
    PartitionId id = new PartitionId(topic.id(), partition.partition());
    Frontier known = known(id).orElse(null);
    Doubt doubt = doubts.get(id);
    if (known == null) {
      long due = frontiers.owedFromZero(id) ? 0 : first;
      return start(topic, partition, new Frontier(new Position(0, due), due, -1), first);
    }
    Position at = known.position();
    if (at.offset() < first && (doubt == null || doubt.diverged < 0)) {
      return start(topic, partition, known, first);
    }
    if (doubt == null || (!doubt.truncated && at.offset() <= end)) {
      doubts.remove(id);
      return Optional.of(new Start(topic, known, List.of()));
    }
    if (!doubt.certain.passed()) {
      return Optional.empty();
    }
    // If the source cannot say where its log left ours, reading it all again loses nothing.
    long from = doubt.diverged < 0 ? first : doubt.diverged;
    LOG.warn(
        "The source truncated {} from offset {} to {}. The archive keeps the records that it lost, and the ones that reuse their offsets.",
        partition,
        at.offset(),
        from);
    return start(
        topic,
        partition,
        new Frontier(new Position(at.timeline() + 1, from), from, -1),
        Math.max(from, first));
  }

  private static Optional<Start> start(
      TopicRef topic, TopicPartition partition, Frontier owed, long first) {
    long due = owed.position().offset();
    if (due < first) {
      LOG.warn(
          "Offsets {}-{} of {} were removed before they could be archived. Archiving goes on after this gap.",
          due,
          first - 1,
          partition);
    }
    Segment before =
        Segment.empty(
            partition.partition(),
            owed.position().timeline(),
            owed.origin(),
            due,
            first,
            -1,
            due < first);
    return Optional.of(new Start(topic, Frontier.after(before), List.of(before)));
  }
}
