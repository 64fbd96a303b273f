package io.shardkeep.restore;

import io.shardkeep.ArchivedRecord;
import io.shardkeep.Progress;
import io.shardkeep.internal.ArchivedSchemas;
import io.shardkeep.internal.OpenArchive;
import io.shardkeep.internal.Timeline;
import io.shardkeep.schemas.registry.SchemaRegistry;
import java.time.Instant;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads records into a program. Get one from {@link io.shardkeep.Archive#exporter}. */
public final class Exporter {
  private final OpenArchive archive;
  private final Selection selection;
  private Progress progress = Progress.NONE;
  private @Nullable SchemaRegistry registry;
  private SchemaView view = SchemaView.ALL;

  /** Not part of the API. */
  public Exporter(OpenArchive archive, Selection selection) {
    this.archive = archive;
    this.selection = selection;
  }

  public Exporter progress(Progress listener) {
    progress = listener;
    return this;
  }

  /** A registry for decoding what the archived schemas do not cover. */
  public Exporter schemaRegistry(SchemaRegistry fallback) {
    registry = fallback;
    return this;
  }

  /** Where contexts share an id, records mean this one's: {@code .name}, or "." for the default. */
  public Exporter schemaContext(String name) {
    view = new SchemaView(name, view.time());
    return this;
  }

  /** Uses the schemas archived up to this time, so that a reused id means what it meant then. */
  public Exporter schemasAsOf(Instant time) {
    view = new SchemaView(view.context(), time);
    return this;
  }

  /** Like {@link #forEach}, with Avro keys and values as JSON. It needs no registry. */
  public ExportResult forEachDecoded(Consumer<DecodedRecord> visitor) {
    Decoding decoding = new Decoding(ArchivedSchemas.load(archive), view, registry);
    ExportResult result = forEach(record -> visitor.accept(decoding.decode(record)));
    return new ExportResult(
        result.records(),
        result.fetchedBytes(),
        result.lost(),
        result.gaps(),
        Stream.concat(result.notes().stream(), decoding.notes().stream()).toList());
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
          (partition, timeline, record, archivedAt) -> {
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
