package io.shardkeep.health;

import java.time.Instant;
import java.util.List;

/**
 * What an archiver last told the catalog.
 *
 * @param state an {@link io.shardkeep.archiving.ArchiverStats.State}, or SILENT if it stopped
 *     reporting
 */
public record ArchiverReport(
    String group,
    String state,
    Instant time,
    long lagRecords,
    long lagSeconds,
    List<String> problems) {}
