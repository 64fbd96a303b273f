package io.shardkeep.archiving;

import static java.util.Objects.requireNonNull;

import io.shardkeep.internal.Deadline;
import io.shardkeep.internal.PartitionId;
import io.shardkeep.storage.internal.StoreException;
import io.shardkeep.storage.internal.kafka.Cluster;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.TopicPartitionInfo;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;

/** Compares the catalog with the source's ends, for the whole group, and notices a standstill. */
final class SourceLag {
  private final Pipeline pipeline;
  private final Duration stallLimit;
  private Map<PartitionId, Watch> watches = Map.of();
  private volatile Reading last = new Reading(0, 0, Optional.empty());

  record Reading(long offsets, long seconds, Optional<String> problem) {}

  /** An end offset that was first seen at {@code since}, and when the frontier last moved. */
  private record Watch(long end, long since, long at, Deadline stalled) {}

  /** A partition's last stable offset, and its end with open transactions. */
  record End(TopicPartition partition, PartitionId id, long first, long offset, long high) {}

  SourceLag(Pipeline pipeline) {
    this.pipeline = pipeline;
    stallLimit = pipeline.settings().flushInterval().plusSeconds(60);
  }

  Reading last() {
    return last;
  }

  /** The ends of all chosen partitions that have a leader. The others go into {@code offline}. */
  List<End> ends(Collection<TopicPartition> offline) {
    Cluster source = pipeline.source();
    Map<TopicPartition, PartitionId> ids = new HashMap<>();
    for (TopicDescription topic : pipeline.settings().topics().describe(source).values()) {
      for (TopicPartitionInfo info : topic.partitions()) {
        TopicPartition partition = new TopicPartition(topic.name(), info.partition());
        if (info.leader() == null) {
          offline.add(partition);
        } else {
          ids.put(
              partition, new PartitionId(PartitionId.topicId(topic.topicId()), info.partition()));
        }
      }
    }
    Map<TopicPartition, Long> firsts = source.offsets(ids.keySet(), OffsetSpec.earliest());
    Map<TopicPartition, Long> highs = source.offsets(ids.keySet(), OffsetSpec.latest());
    return source
        .offsets(ids.keySet(), OffsetSpec.latest(), IsolationLevel.READ_COMMITTED)
        .entrySet()
        .stream()
        .map(
            end ->
                new End(
                    end.getKey(),
                    requireNonNull(ids.get(end.getKey())),
                    firsts.getOrDefault(end.getKey(), 0L),
                    end.getValue(),
                    Math.max(end.getValue(), highs.getOrDefault(end.getKey(), 0L))))
        .toList();
  }

  synchronized void measure() {
    try {
      List<TopicPartition> offline = new ArrayList<>();
      List<End> ends = ends(offline);
      pipeline.frontiers().catchUp();
      last = compare(ends, offline);
    } catch (StoreException e) {
      if (!(e.getCause() instanceof UnknownTopicOrPartitionException)) {
        last = new Reading(last.offsets, last.seconds, Optional.ofNullable(e.getMessage()));
      }
    }
  }

  private Reading compare(List<End> ends, List<TopicPartition> offline) {
    long now = System.nanoTime();
    long offsets = 0;
    long nanos = 0;
    Optional<String> problem =
        offline.stream()
            .findFirst()
            .map(
                partition ->
                    "Source partition "
                        + partition
                        + " has no leader. Bring its broker back; other partitions go on.");
    Map<PartitionId, Watch> next = new HashMap<>();
    for (End end : ends) {
      long at =
          pipeline
              .frontiers()
              .of(end.id)
              .map(frontier -> frontier.position().offset())
              .orElse(end.first);
      if (at >= end.high) {
        continue;
      }
      Watch old = watches.get(end.id);
      Deadline stalled = old == null || old.at != at ? Deadline.in(stallLimit) : old.stalled;
      Watch watch =
          old == null || at >= old.end
              ? new Watch(end.high, now, at, stalled)
              : new Watch(old.end, old.since, at, stalled);
      next.put(end.id, watch);
      offsets += end.high - at;
      nanos = Math.max(nanos, now - watch.since);
      if (stalled.passed()) {
        problem =
            Optional.of(
                "Source partition "
                    + end.partition
                    + " has stood at offset "
                    + at
                    + " for over "
                    + stallLimit.toSeconds()
                    + (at < end.offset
                        ? " s. Check the archivers' logs and the source's brokers."
                        : " s, behind an open transaction. If it hangs, abort it with kafka-transactions.sh."));
      }
    }
    watches = next;
    return new Reading(offsets, TimeUnit.NANOSECONDS.toSeconds(nanos), problem);
  }
}
