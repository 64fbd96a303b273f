package io.shardkeep.archiving;

import io.shardkeep.Progress;
import io.shardkeep.internal.OpenArchive;
import io.shardkeep.internal.StreamsRunner;
import io.shardkeep.internal.Threads;
import io.shardkeep.internal.stripe.StripeSealer;
import io.shardkeep.internal.stripe.StripeWriter;
import io.shardkeep.schemas.ShardkeepException;
import io.shardkeep.storage.internal.kafka.Cluster;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.Topology;

/** A running archive topology. Several, in any processes, share the work of the same topics. */
public final class Archiver implements AutoCloseable {
  private final Pipeline pipeline;
  private final StripeWriter writer;
  private final Topology topology;
  private final StreamsRunner streams;
  private final SourceLag lag;
  private final MetadataArchiver metadata;
  private final Monitor monitor;
  private boolean closed;

  private Archiver(
      OpenArchive archive,
      Pipeline pipeline,
      StripeWriter writer,
      int brokers,
      List<MetadataSource> extra) {
    this.pipeline = pipeline;
    this.writer = writer;
    topology = ArchiveTopology.build(pipeline);
    Properties config = ArchiveTopology.config(pipeline.settings(), pipeline.source(), brokers);
    streams =
        new StreamsRunner(
            () ->
                new KafkaStreams(
                    ArchiveTopology.build(pipeline), config, new SourceClients(pipeline)),
            pipeline.source(),
            pipeline::fail);
    lag = new SourceLag(pipeline);
    metadata = new MetadataArchiver(pipeline, extra);
    monitor = new Monitor(archive.catalog(), pipeline, this::stats);
  }

  static Archiver start(
      OpenArchive archive, Cluster source, ArchiverSettings settings, List<MetadataSource> extra) {
    Frontiers frontiers = new Frontiers(archive.catalog());
    Archiver archiver;
    try {
      StripeSealer sealer = archive.sealer();
      int brokers = source.brokers().size();
      frontiers.catchUp();
      Map<String, TopicDescription> existing = settings.topics().describe(source);
      for (String name : settings.topics().names()) {
        if (!existing.containsKey(name) && !frontiers.knows(name)) {
          throw new ShardkeepException(
              "Topic "
                  + name
                  + " does not exist on "
                  + source.address()
                  + ". Check its name, or use --topics-regex to wait for it.");
        }
      }
      frontiers.startWith(existing.values());
      StripeWriter writer = new StripeWriter(archive, settings.writeQuorum());
      archiver =
          new Archiver(
              archive,
              new Pipeline(settings, source, frontiers, sealer, writer, archive.code().shape()),
              writer,
              brokers,
              extra);
    } catch (RuntimeException e) {
      frontiers.close();
      source.close();
      throw e;
    }
    archiver.streams.start();
    archiver.monitor.start(archiver.writer, archiver.lag, archiver.metadata);
    return archiver;
  }

  /** The topology that runs, to describe or draw. */
  public Topology topology() {
    return topology;
  }

  /** The consumer group on the source cluster. */
  public String group() {
    return pipeline.settings().group();
  }

  /** Like {@link #awaitCaughtUp(Duration, Progress)}, with five minutes of patience. */
  public void awaitCaughtUp() {
    awaitCaughtUp(Duration.ofMinutes(5), Progress.NONE);
  }

  /**
   * Returns when all that the source holds now can be restored, with the current topic configs,
   * group offsets and schemas. What an ACL or a registry outage withheld shows in the stats'
   * warnings.
   *
   * @param patience how long to go without progress before failing with the reason
   */
  public void awaitCaughtUp(Duration patience, Progress progress) {
    pipeline.hurried().incrementAndGet();
    try {
      new CatchUp(pipeline, lag, this::stats).await(patience, progress);
      monitor.runWithin(patience, metadata::archiveInFull);
      lag.measure();
    } finally {
      pipeline.hurried().decrementAndGet();
    }
  }

  /** Blocks until another thread closes the archiver, or throws the reason that it stopped. */
  public void await() {
    Threads.join(pipeline.ended());
  }

  public ArchiverStats stats() {
    SourceLag.Reading reading = lag.last();
    List<String> problems = new ArrayList<>();
    ArchiverStats.State state;
    if (pipeline.ended().isDone()) {
      pipeline
          .ended()
          .handle(
              (done, failure) ->
                  failure != null && problems.add(String.valueOf(failure.getMessage())))
          .join();
      state = problems.isEmpty() ? ArchiverStats.State.STOPPED : ArchiverStats.State.FAILED;
    } else {
      writer.problem().ifPresent(problems::add);
      reading.problem().ifPresent(problems::add);
      state =
          !problems.isEmpty()
              ? ArchiverStats.State.BLOCKED
              : streams.isRunning() ? ArchiverStats.State.RUNNING : ArchiverStats.State.STARTING;
    }
    Totals totals = pipeline.totals();
    return new ArchiverStats(
        state,
        problems,
        metadata.warnings(),
        totals.records.sum(),
        totals.recordBytes.sum(),
        totals.storedBytes.sum(),
        totals.stripes.sum(),
        totals.degradedStripes.sum(),
        totals.gapOffsets.sum(),
        pipeline.budget().used(),
        reading.offsets(),
        reading.seconds());
  }

  /** Seals and commits the open stripes, and leaves the group. */
  @Override
  public synchronized void close() {
    if (closed) {
      return;
    }
    closed = true;
    streams.close();
    pipeline.ended().complete(null);
    writer.close();
    monitor.close();
    pipeline.frontiers().close();
    pipeline.source().close();
  }
}
