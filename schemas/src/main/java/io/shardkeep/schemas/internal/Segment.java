package io.shardkeep.schemas.internal;

/** All that one source partition held in {@code [startOffset, endOffset)}. */
public record Segment(
    int topic,
    int partition,
    int timeline,
    long startOffset,
    long endOffset,
    int leaderEpoch,
    boolean gap,
    int records,
    long minTimestamp,
    long maxTimestamp,
    int length) {}
