package io.shardkeep.internal;

import io.shardkeep.schemas.internal.Segment;

/** A place in a source partition's history. */
public record Position(int timeline, long offset) implements Comparable<Position> {
  public static final Position START = new Position(0, 0);

  public static Position startOf(Segment segment) {
    return new Position(segment.timeline(), segment.startOffset());
  }

  public static Position endOf(Segment segment) {
    return new Position(segment.timeline(), segment.endOffset());
  }

  public boolean isBefore(Position other) {
    return compareTo(other) < 0;
  }

  @Override
  public int compareTo(Position other) {
    return timeline != other.timeline
        ? Integer.compare(timeline, other.timeline)
        : Long.compare(offset, other.offset);
  }
}
