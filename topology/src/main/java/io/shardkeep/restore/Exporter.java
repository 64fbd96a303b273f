package io.shardkeep.restore;

import io.shardkeep.ArchivedRecord;
import io.shardkeep.Progress;
import io.shardkeep.internal.OpenArchive;
import io.shardkeep.internal.Timeline;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;

/** Reads records into a program. Get one from {@link io.shardkeep.Archive#exporter}. */
public final class Exporter {
  private final OpenArchive archive;
  private final Selection selection;
  private Progress progress = Progress.NONE;

  /** Not part of the API. */
  public Exporter(OpenArchive archive, Selection selection) {
    this.archive = archive;
    this.selection = selection;
  }

  public Exporter progress(Progress listener) {
    progress = listener;
    return this;
  }

  /** Visits each record once, in its partition's order. Check the result for what was lost. */
  public ExportResult forEach(Consumer<ArchivedRecord> visitor) {
    try (Reading reading = new Reading(archive, selection, Set.of())) {
      Replay replay = new Replay(reading, progress);
      AtomicLong records = new AtomicLong();
      replay.pass(
          "Exporting",
          partition -> true,
          () -> false,
          (partition, record, archivedAt) -> {
            visitor.accept(record);
            records.incrementAndGet();
            return true;
          });
      return new ExportResult(
          records.get(),
          reading.fetchedBytes(),
          replay.lost(),
          reading.ranges(Timeline::gaps),
          reading.notes());
    }
  }
}
