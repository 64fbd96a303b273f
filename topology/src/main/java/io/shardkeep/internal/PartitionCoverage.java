package io.shardkeep.internal;

import io.shardkeep.schemas.internal.Segment;
import java.util.Collections;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/** What the archive holds of one partition. */
public final class PartitionCoverage {
  private final NavigableMap<Integer, Timeline> timelines = new TreeMap<>();
  private long records;
  private long bytes;
  private long minTimestamp = Long.MAX_VALUE;
  private long maxTimestamp = -1;
  private int largestRecord;
  private boolean keyless;

  /**
   * Adding a segment again changes nothing. Where segments overlap in part, counts are estimates.
   */
  public void add(Segment segment) {
    long added = timeline(segment.timeline()).add(segment);
    if (added == 0 || segment.records() == 0) {
      return;
    }
    long fresh = Math.min(segment.records(), added);
    records += fresh;
    bytes += segment.length() * fresh / segment.records();
    if (segment.maxTimestamp() >= 0) {
      addTimes(segment.minTimestamp(), segment.maxTimestamp());
    }
    largestRecord = Math.max(largestRecord, segment.largestRecord());
    keyless |= segment.keyless();
  }

  void addTimes(long earliest, long latest) {
    minTimestamp = Math.min(minTimestamp, earliest);
    maxTimestamp = Math.max(maxTimestamp, latest);
  }

  Timeline timeline(int number) {
    return timelines.computeIfAbsent(number, key -> new Timeline());
  }

  public NavigableMap<Integer, Timeline> timelines() {
    return Collections.unmodifiableNavigableMap(timelines);
  }

  /** The offset that archiving has reached. */
  public long end() {
    return timelines.lastEntry().getValue().end();
  }

  /**
   * Where a consumer stands that committed this offset and leader epoch. In doubt it is in the
   * earlier timeline, so that it reads records again rather than skips them.
   */
  public Position consumerAt(long offset, int leaderEpoch) {
    int reached = 0;
    for (Map.Entry<Integer, Timeline> each : timelines.entrySet()) {
      Timeline previous = timelines.get(each.getKey() - 1);
      if (previous != null && each.getValue().wasReached(offset, leaderEpoch, previous)) {
        reached = each.getKey();
      }
    }
    return new Position(reached, offset);
  }

  public long records() {
    return records;
  }

  public long bytes() {
    return bytes;
  }

  /** {@code Long.MAX_VALUE} if no record has a timestamp. */
  public long minTimestamp() {
    return minTimestamp;
  }

  public long maxTimestamp() {
    return maxTimestamp;
  }

  public int largestRecord() {
    return largestRecord;
  }

  public boolean keyless() {
    return keyless;
  }
}
