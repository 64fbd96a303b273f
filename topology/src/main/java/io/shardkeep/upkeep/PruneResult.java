package io.shardkeep.upkeep;

import io.shardkeep.OffsetRange;
import java.time.Instant;
import java.util.List;

/**
 * What a prune removes, or removed.
 *
 * @param horizon stripes that were sealed before this go
 * @param bytes their symbols' size, with parity
 * @param ranges the source offsets in them
 * @param retiredVolumes volumes that repair replaced and that no kept stripe needs
 * @param problems volumes whose space could not be freed; the next prune tries again
 */
public record PruneResult(
    boolean executed,
    Instant horizon,
    long stripes,
    long bytes,
    long keptStripes,
    long keptBytes,
    List<OffsetRange> ranges,
    List<String> retiredVolumes,
    List<String> problems) {}
