package io.shardkeep.schemas.internal;

/** Offsets of one partition that were removed on purpose. */
public record PrunedRange(
    TopicRef topic, int partition, int timeline, long startOffset, long endOffset) {}
