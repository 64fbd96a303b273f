package io.shardkeep.schemas.internal;

import java.util.List;

/** One stripe to mend: chunks to rebuild, and sound chunks to move to their current home. */
public record RepairTask(Manifest manifest, List<Integer> lost, List<Integer> misplaced) {}
