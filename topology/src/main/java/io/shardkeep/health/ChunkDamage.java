package io.shardkeep.health;

import io.shardkeep.OffsetRange;
import java.util.List;

/**
 * The stripes in which one chunk cannot be read.
 *
 * @param corrupt true if its volume answered with wrong or missing symbols, false if it did not
 *     answer or never got them
 * @param ranges the source offsets in those stripes
 */
public record ChunkDamage(
    int chunk, String volume, boolean corrupt, long stripes, List<OffsetRange> ranges) {}
