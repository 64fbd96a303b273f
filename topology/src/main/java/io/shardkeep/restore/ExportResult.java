package io.shardkeep.restore;

import io.shardkeep.OffsetRange;
import java.util.List;

/**
 * What an export read.
 *
 * @param lost selected offsets that could not be recovered
 * @param gaps selected offsets that the source removed before they were archived
 */
public record ExportResult(
    long records,
    long fetchedBytes,
    List<OffsetRange> lost,
    List<OffsetRange> gaps,
    List<String> notes) {}
