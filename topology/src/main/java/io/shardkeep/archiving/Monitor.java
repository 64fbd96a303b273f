package io.shardkeep.archiving;

import io.shardkeep.internal.Deadline;
import io.shardkeep.internal.Threads;
import io.shardkeep.internal.stripe.StripeWriter;
import io.shardkeep.schemas.ShardkeepException;
import io.shardkeep.schemas.internal.Report;
import io.shardkeep.storage.internal.StoreException;
import io.shardkeep.storage.internal.catalog.Catalog;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** An archiver's chores: watching volumes and lag, archiving metadata, and reporting to status. */
final class Monitor implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Monitor.class);
  private static final Duration SCHEMA_RETRY = Duration.ofSeconds(15);
  private static final Duration REPORT_INTERVAL = Duration.ofSeconds(30);

  private final Catalog catalog;
  private final Pipeline pipeline;
  private final Supplier<ArchiverStats> stats;
  private final String instance = UUID.randomUUID().toString();
  private final ExecutorService threads = Executors.newCachedThreadPool(Threads.named("monitor"));
  private final CountDownLatch stop = new CountDownLatch(1);
  private Deadline nextReport = Deadline.now();
  private Deadline nextMetadata = Deadline.now();
  private List<Object> reported = List.of();
  private boolean blocked;

  Monitor(Catalog catalog, Pipeline pipeline, Supplier<ArchiverStats> stats) {
    this.catalog = catalog;
    this.pipeline = pipeline;
    this.stats = stats;
  }

  void start(StripeWriter writer, SourceLag lag, MetadataArchiver metadata) {
    every(Duration.ofSeconds(2), writer::refresh);
    every(Duration.ofSeconds(2), lag::measure);
    every(Duration.ofMillis(500), this::report);
    every(
        Duration.ofMillis(100),
        () -> {
          if (nextMetadata.passed()
              && pipeline.intakes().values().stream().anyMatch(Intake::leads)) {
            nextMetadata = Deadline.in(pipeline.settings().metadataInterval());
            metadata.archive();
            if (metadata.lacksSchemas() && nextMetadata.left().compareTo(SCHEMA_RETRY) > 0) {
              nextMetadata = Deadline.in(SCHEMA_RETRY);
            }
          }
        });
  }

  private void every(Duration interval, Runnable chore) {
    threads.execute(
        () -> {
          try {
            while (!stop.await(interval.toMillis(), TimeUnit.MILLISECONDS)) {
              attempt(chore);
            }
          } catch (InterruptedException e) {
            LOG.debug("Stopped", e);
          }
        });
  }

  private void attempt(Runnable chore) {
    try {
      chore.run();
    } catch (StoreException e) {
      LOG.debug("Will try again", e);
    } catch (RuntimeException | OutOfMemoryError e) {
      pipeline.fail(e);
    }
  }

  void runWithin(Duration patience, Runnable chore) {
    Future<?> done =
        CompletableFuture.runAsync(chore, threads)
            .orTimeout(TimeUnit.NANOSECONDS.convert(patience), TimeUnit.NANOSECONDS);
    try {
      Threads.join(done);
    } catch (ShardkeepException e) {
      throw e.getCause() instanceof TimeoutException
          ? new ShardkeepException(
              "Metadata was not archived in "
                  + patience.toSeconds()
                  + " s. "
                  + String.join(" ", troubles(stats.get())),
              e)
          : e;
    }
  }

  private void report() {
    ArchiverStats now = stats.get();
    List<Object> news = List.of(now.state(), now.problems(), now.warnings());
    if (!news.equals(reported)) {
      if (now.state() == ArchiverStats.State.BLOCKED) {
        LOG.warn("Archiving is held up. {}", String.join(" ", now.problems()));
      } else if (blocked && now.state() == ArchiverStats.State.RUNNING) {
        LOG.warn("Archiving has resumed.");
      }
      blocked = now.state() == ArchiverStats.State.BLOCKED;
    } else if (!nextReport.passed()) {
      return;
    }
    reported = news;
    nextReport = Deadline.in(REPORT_INTERVAL);
    catalog.append(List.of(reportOf(now, instance)));
  }

  private Report reportOf(ArchiverStats now, String key) {
    return new Report(
        Report.ARCHIVER,
        key,
        System.currentTimeMillis(),
        Map.of(
            "group",
            pipeline.settings().group(),
            "state",
            now.state().name(),
            "lagRecords",
            String.valueOf(now.lagRecords()),
            "lagSeconds",
            String.valueOf(now.lagSeconds())),
        troubles(now));
  }

  private static List<String> troubles(ArchiverStats now) {
    return Stream.concat(now.problems().stream(), now.warnings().stream()).toList();
  }

  /** Replaces this instance's report by the group's last word, if the catalog answers. */
  @Override
  public void close() {
    stop.countDown();
    ArchiverStats last = stats.get();
    attempt(
        () ->
            runWithin(
                Duration.ofSeconds(3),
                () -> {
                  // Writing to a deleted catalog would make some brokers create an empty one.
                  catalog.refresh();
                  catalog.append(List.of(reportOf(last, pipeline.settings().group())));
                  catalog.remove(List.of(reportOf(last, instance).key()));
                }));
    threads.shutdownNow();
  }
}
