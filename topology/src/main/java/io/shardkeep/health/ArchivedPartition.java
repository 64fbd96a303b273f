package io.shardkeep.health;

/**
 * What the archive holds of a partition.
 *
 * @param firstOffset the first offset that is kept
 * @param endOffset the offset that archiving has reached
 * @param truncations how often the source lost its tail and used offsets again
 */
public record ArchivedPartition(
    int partition, long firstOffset, long endOffset, long records, long bytes, int truncations) {}
