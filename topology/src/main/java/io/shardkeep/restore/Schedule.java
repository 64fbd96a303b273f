package io.shardkeep.restore;

import io.shardkeep.internal.PartitionId;
import io.shardkeep.internal.Position;
import io.shardkeep.schemas.internal.Contents;
import io.shardkeep.schemas.internal.Manifest;
import io.shardkeep.schemas.internal.Segment;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Orders stripes so that each partition's segments come in offset order. That is nearly always the
 * order in which they were sealed; a segment that is early by a skewed clock or a late zombie
 * waits, and its stripe is fetched again when its turn comes.
 */
final class Schedule {
  private final Reading reading;
  private final BiConsumer<Manifest, List<Integer>> steps;
  private final Map<PartitionId, Position> reached = new HashMap<>();
  private final Map<PartitionId, PriorityQueue<Early>> early = new HashMap<>();
  private final Map<Integer, Set<Integer>> waiting = new HashMap<>();

  private record Early(Position start, int stripe, int segment) {}

  private Schedule(Reading reading, BiConsumer<Manifest, List<Integer>> steps) {
    this.reading = reading;
    this.steps = steps;
  }

  /**
   * Calls {@code steps} with a stripe and the indexes of its segments that are due, until {@code
   * done}.
   */
  static void run(
      Reading reading, BooleanSupplier done, BiConsumer<Manifest, List<Integer>> steps) {
    Schedule schedule = new Schedule(reading, steps);
    for (int stripe = 0;
        stripe < reading.snapshot().manifests().size() && !done.getAsBoolean();
        stripe++) {
      schedule.arrive(stripe);
    }
  }

  private void arrive(int stripe) {
    Manifest manifest = reading.snapshot().manifests().get(stripe);
    Contents contents = manifest.contents();
    Deque<PartitionId> moved = new ArrayDeque<>();
    Set<Integer> segments =
        IntStream.range(0, contents.segments().size())
            .filter(i -> reading.wants(contents, contents.segments().get(i)))
            .boxed()
            .collect(Collectors.toCollection(TreeSet::new));
    takeDue(manifest, segments, moved);
    if (!segments.isEmpty()) {
      waiting.put(stripe, segments);
    }
    for (int index : segments) {
      Segment segment = contents.segments().get(index);
      early
          .computeIfAbsent(
              PartitionId.of(contents, segment),
              key -> new PriorityQueue<>(Comparator.comparing(Early::start)))
          .add(new Early(Position.startOf(segment), stripe, index));
    }
    while (!moved.isEmpty()) {
      release(moved.remove(), moved);
    }
  }

  private void release(PartitionId partition, Deque<PartitionId> moved) {
    PriorityQueue<Early> queue = early.get(partition);
    while (queue != null && !queue.isEmpty() && isDue(partition, queue.element().start)) {
      Early next = queue.remove();
      Set<Integer> segments = waiting.get(next.stripe);
      if (segments != null && segments.contains(next.segment)) {
        takeDue(reading.snapshot().manifests().get(next.stripe), segments, moved);
        waiting.remove(next.stripe, Set.of());
      }
    }
  }

  /** Makes one step of the segments that are due, and takes them out of the set. */
  private void takeDue(Manifest manifest, Set<Integer> segments, Deque<PartitionId> moved) {
    List<Integer> due = new ArrayList<>();
    for (int index : segments) {
      Segment segment = manifest.contents().segments().get(index);
      PartitionId partition = PartitionId.of(manifest.contents(), segment);
      if (isDue(partition, Position.startOf(segment))) {
        due.add(index);
        reached.merge(
            partition, Position.endOf(segment), (one, other) -> one.isBefore(other) ? other : one);
        moved.add(partition);
      }
    }
    if (!due.isEmpty()) {
      due.forEach(segments::remove);
      steps.accept(manifest, due);
    }
  }

  /** Whether no wanted offset lies between what is scheduled and this start. */
  private boolean isDue(PartitionId partition, Position start) {
    Position at = reached.getOrDefault(partition, Position.START);
    for (int timeline = at.timeline(); timeline <= start.timeline(); timeline++) {
      long next =
          reading
              .wanted()
              .archived(partition, timeline)
              .ceiling(timeline == at.timeline() ? at.offset() : 0);
      if (next != Long.MAX_VALUE) {
        return !new Position(timeline, next).isBefore(start);
      }
    }
    return true;
  }
}
