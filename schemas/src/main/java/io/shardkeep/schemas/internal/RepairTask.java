package io.shardkeep.schemas.internal;

import java.util.List;

/**
 * One stripe to mend.
 *
 * @param wanted chunks to write to their current home
 * @param lost chunks that should not be read
 * @param damaged those of the lost that a {@link Damage} entry names
 */
public record RepairTask(
    Manifest manifest, List<Integer> wanted, List<Integer> lost, List<Integer> damaged) {}
