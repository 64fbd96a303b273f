package io.shardkeep.archiving;

import java.util.List;

/**
 * An archiver at one moment. Totals are of this instance since it started; lag is of its group.
 *
 * @param problems why it is {@link State#BLOCKED} or {@link State#FAILED}
 * @param warnings metadata that cannot be archived now, while records go on
 * @param lagRecords source offsets that are not in the archive yet
 * @param lagSeconds for how long the oldest of those has been seen waiting
 * @param gapOffsets source offsets that were removed before they could be archived
 */
public record ArchiverStats(
    State state,
    List<String> problems,
    List<String> warnings,
    long records,
    long recordBytes,
    long storedBytes,
    long stripes,
    long degradedStripes,
    long gapOffsets,
    long bufferedBytes,
    long lagRecords,
    long lagSeconds) {
  /** What an archiver is doing. */
  public enum State {
    /** Joining its group, or rebalancing. */
    STARTING,
    RUNNING,
    /** Some records cannot be committed now. It resumes by itself. */
    BLOCKED,
    FAILED,
    STOPPED
  }
}
