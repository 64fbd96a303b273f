package io.shardkeep.archiving;

import io.shardkeep.Progress;
import io.shardkeep.internal.Deadline;
import io.shardkeep.internal.PartitionId;
import io.shardkeep.internal.Threads;
import io.shardkeep.schemas.ShardkeepException;
import io.shardkeep.storage.internal.StoreException;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.apache.kafka.common.TopicPartition;
import org.slf4j.LoggerFactory;

/** Waits until the catalog holds all that the source held at one moment. */
final class CatchUp {
  private static final Duration GLANCE = Duration.ofMillis(25);
  private static final Duration RECHECK = Duration.ofSeconds(1);

  private final Pipeline pipeline;
  private final SourceLag lag;
  private final Supplier<ArchiverStats> stats;
  private final Map<PartitionId, Long> goals = new HashMap<>();
  private final Set<TopicPartition> unmeasured = new HashSet<>();
  private final Set<PartitionId> truncated = new HashSet<>();
  private boolean measured;

  CatchUp(Pipeline pipeline, SourceLag lag, Supplier<ArchiverStats> stats) {
    this.pipeline = pipeline;
    this.lag = lag;
    this.stats = stats;
  }

  void await(Duration patience, Progress progress) {
    Deadline giveUp = Deadline.in(patience);
    Deadline recheck = Deadline.now();
    long least = Long.MAX_VALUE;
    long most = 0;
    while (true) {
      if (recheck.passed()) {
        recheck();
        recheck = Deadline.in(RECHECK);
      }
      long left =
          goals.entrySet().stream().mapToLong(goal -> left(goal.getKey(), goal.getValue())).sum();
      most = Math.max(most, left);
      long done = pipeline.totals().recordBytes.sum();
      if (left < most) {
        // Only offsets are known ahead, so the total is what the bytes so far suggest.
        progress.update("Archiving", done, (long) ((double) done * most / (most - left)));
      }
      if (measured && left == 0 && unmeasured.isEmpty()) {
        return;
      }
      if (left != least) {
        least = left;
        giveUp = Deadline.in(patience);
      } else if (giveUp.passed()) {
        throw new ShardkeepException(
            "Archiving made no progress for "
                + patience.toSeconds()
                + " s. "
                + stats.get().problems().stream()
                    .findFirst()
                    .orElse("Check that the source's group coordinator is up."));
      }
      requireRunning();
      Threads.pause(GLANCE);
    }
  }

  private void requireRunning() {
    if (pipeline.ended().isDone()) {
      Threads.join(pipeline.ended());
      throw new ShardkeepException(
          "The archiver was stopped before it caught up. Run it again to go on.");
    }
  }

  /** A partition that was never put on record counts as one more offset, even if it is empty. */
  private long left(PartitionId id, long goal) {
    return truncated.contains(id)
        ? 1
        : pipeline
            .frontiers()
            .of(id)
            .map(at -> Math.max(0, goal - at.position().offset()))
            .orElse(goal + 1);
  }

  /** Sets the goals, and later adjusts those of topics that were deleted or cut short. */
  private void recheck() {
    try {
      pipeline.frontiers().catchUp();
      // Taken before the ends, a frontier can lie beyond its end only if the source lost records.
      Map<PartitionId, Frontier> before = pipeline.frontiers().all();
      Set<TopicPartition> offline = new HashSet<>();
      List<SourceLag.End> ends = lag.ends(offline);
      truncated.clear();
      for (SourceLag.End end : ends) {
        if (!measured || unmeasured.remove(end.partition())) {
          goals.put(end.id(), end.offset());
        }
        goals.computeIfPresent(end.id(), (id, goal) -> Math.min(goal, end.offset()));
        Frontier at = before.get(end.id());
        if (at != null && at.position().offset() > end.offset()) {
          truncated.add(end.id());
        }
      }
      if (offline.isEmpty()) {
        goals.keySet().retainAll(ends.stream().map(SourceLag.End::id).collect(Collectors.toSet()));
        unmeasured.clear();
      } else if (!measured) {
        unmeasured.addAll(offline);
      }
      measured = true;
    } catch (StoreException e) {
      LoggerFactory.getLogger(CatchUp.class).debug("Cannot measure the source", e);
    }
  }
}
