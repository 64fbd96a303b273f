package io.shardkeep;

/** Source offsets of one partition, both ends included. Generations count from 1. */
public record OffsetRange(
    String topic, int generation, int partition, long firstOffset, long lastOffset) {
  @Override
  public String toString() {
    return topic
        + (generation > 1 ? " (generation " + generation + ")" : "")
        + " partition "
        + partition
        + " offsets "
        + firstOffset
        + "-"
        + lastOffset;
  }
}
