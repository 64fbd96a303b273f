package io.shardkeep.upkeep;

import io.shardkeep.OffsetRange;
import java.util.List;

/**
 * What a catalog rebuild found.
 *
 * @param chunks how many of the n chunks have a volume that could be read
 * @param addedStripes stripes that the catalog did not have
 * @param incompleteStripes stripes with fewer than k sound chunks: left by a crash, or lost
 * @param lost offsets that were archived and that no stripe holds now
 */
public record RebuildResult(
    int chunks, long addedStripes, long incompleteStripes, List<OffsetRange> lost) {}
