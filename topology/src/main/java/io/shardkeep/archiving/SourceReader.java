package io.shardkeep.archiving;

import static java.util.Objects.requireNonNull;

import io.shardkeep.internal.Deadline;
import io.shardkeep.internal.PartitionId;
import io.shardkeep.schemas.ShardkeepException;
import io.shardkeep.schemas.internal.TopicRef;
import io.shardkeep.storage.internal.StoreException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RecordDeserializationException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Reads one thread's partitions into runs that are known to belong to one generation of a topic.
 */
final class SourceReader {
  private static final Logger LOG = LoggerFactory.getLogger(SourceReader.class);
  private static final int ROUND_BYTES = 4 << 20;
  private static final Duration ROUND_TIME = Duration.ofMillis(100);
  private static final Duration ID_CHECK = Duration.ofSeconds(2);
  private static final Duration START_RETRY = Duration.ofMillis(500);

  private final Pipeline pipeline;
  private final Consumer<byte[], ByteBuffer> consumer;
  private final PollLimit limit;
  private final StartFinder starts;
  private final Map<TopicPartition, Cursor> cursors = new HashMap<>();
  private Deadline nextIdCheck = Deadline.now();
  private Deadline nextStart = Deadline.now();
  private @Nullable ShardkeepException stopper;
  private int era;

  SourceReader(
      Pipeline pipeline,
      Consumer<byte[], ByteBuffer> consumer,
      PollLimit limit,
      StartFinder starts) {
    this.pipeline = pipeline;
    this.consumer = consumer;
    this.limit = limit;
    this.starts = starts;
  }

  int era() {
    return era;
  }

  /** A record that the archiver must not pass. */
  Optional<ShardkeepException> stopper() {
    return Optional.ofNullable(stopper);
  }

  /** Forgets all positions. Runs of earlier eras that are still on their way no longer count. */
  void rewind() {
    era++;
    cursors.clear();
    stopper = null;
    nextStart = Deadline.now();
    consumer.pause(consumer.assignment());
  }

  Map<TopicPartition, OffsetAndMetadata> committedPositions() {
    Map<TopicPartition, OffsetAndMetadata> offsets = new HashMap<>();
    cursors.forEach(
        (partition, cursor) ->
            pipeline
                .frontiers()
                .of(new PartitionId(cursor.topic().id(), partition.partition()))
                .ifPresent(
                    at -> offsets.put(partition, new OffsetAndMetadata(at.position().offset()))));
    return offsets;
  }

  /** Reads from the given partitions only. With none, it just keeps the group membership alive. */
  List<Fetched> read(Set<TopicPartition> wanted, Duration timeout) {
    int startEra = era;
    List<Fetched> runs = new ArrayList<>();
    try {
      startMissing(wanted, runs);
      Set<TopicPartition> idle = new HashSet<>(consumer.assignment());
      List<TopicPartition> active = wanted.stream().filter(cursors::containsKey).toList();
      active.forEach(idle::remove);
      consumer.pause(idle);
      consumer.resume(active);
      gather(runs, runs.isEmpty() ? timeout : Duration.ZERO);
      if (era != startEra) {
        return List.of();
      }
      dropRecreated(runs);
      return runs;
    } catch (StoreException e) {
      LOG.warn("{}", e.getMessage());
      rewind();
      nextStart = Deadline.in(START_RETRY);
      poll(Duration.ZERO);
      return List.of();
    }
  }

  private void startMissing(Set<TopicPartition> wanted, List<Fetched> runs) {
    Set<TopicPartition> missing =
        wanted.stream()
            .filter(partition -> !cursors.containsKey(partition))
            .collect(Collectors.toSet());
    if (missing.isEmpty() || !nextStart.passed()) {
      return;
    }
    Map<TopicPartition, StartFinder.Start> found = starts.find(missing);
    found.forEach(
        (partition, start) -> {
          consumer.seek(partition, start.at().forKafka());
          cursors.put(partition, new Cursor(start.topic(), partition.partition(), start.at(), era));
          start.before().forEach(segment -> runs.add(Fetched.empty(era, start.topic(), segment)));
        });
    if (found.size() < missing.size()) {
      nextStart = Deadline.in(START_RETRY);
    }
  }

  /** Polls for a while, so that one check of the topic ids serves many records. */
  private void gather(List<Fetched> runs, Duration firstWait) {
    int startEra = era;
    Deadline end = Deadline.in(ROUND_TIME);
    long bytes = 0;
    Duration wait = firstWait;
    while (bytes < ROUND_BYTES && !end.passed() && stopper == null) {
      ConsumerRecords<byte[], ByteBuffer> records = poll(wait);
      if (era != startEra || records.nextOffsets().isEmpty()) {
        return;
      }
      int before = runs.size();
      try {
        records
            .nextOffsets()
            .forEach(
                (partition, next) ->
                    requireNonNull(cursors.get(partition))
                        .advance(records.records(partition), next, pipeline.settings(), runs));
      } catch (ShardkeepException tooLarge) {
        stopper = tooLarge;
      }
      bytes +=
          runs.subList(before, runs.size()).stream().mapToLong(run -> run.segment().length()).sum();
      wait = end.left();
    }
  }

  private ConsumerRecords<byte[], ByteBuffer> poll(Duration wait) {
    limit.reset();
    try {
      return consumer.poll(wait);
    } catch (OffsetOutOfRangeException e) {
      for (TopicPartition partition : e.partitions()) {
        Cursor cursor = cursors.remove(partition);
        if (cursor != null) {
          starts.refused(partition, cursor, e);
        }
        consumer.pause(List.of(partition));
        consumer.seek(partition, 0);
      }
    } catch (RecordDeserializationException e) {
      if (!(e.getCause() instanceof PollLimit.Reached)) {
        throw e;
      }
    }
    return ConsumerRecords.empty();
  }

  /**
   * Records carry no topic id. They are of the expected generation if the id is the same after they
   * were fetched, or if no topic has the name any more.
   */
  private void dropRecreated(List<Fetched> runs) {
    Set<String> names = runs.stream().map(run -> run.topic().name()).collect(Collectors.toSet());
    if (nextIdCheck.passed()) {
      cursors.keySet().forEach(partition -> names.add(partition.topic()));
      nextIdCheck = Deadline.in(ID_CHECK);
    }
    if (names.isEmpty()) {
      return;
    }
    Map<String, TopicDescription> live = pipeline.source().describe(names);
    Predicate<TopicRef> recreated =
        topic ->
            Optional.ofNullable(live.get(topic.name()))
                .filter(now -> !PartitionId.topicId(now.topicId()).equals(topic.id()))
                .isPresent();
    runs.removeIf(run -> recreated.test(run.topic()));
    cursors.values().removeIf(cursor -> recreated.test(cursor.topic()));
  }
}
