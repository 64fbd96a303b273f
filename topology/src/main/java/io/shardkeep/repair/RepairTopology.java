package io.shardkeep.repair;

import io.shardkeep.internal.OpenArchive;
import io.shardkeep.internal.Step;
import io.shardkeep.internal.StreamsRunner;
import io.shardkeep.schemas.internal.DamagedDataException;
import io.shardkeep.schemas.internal.Entry;
import io.shardkeep.schemas.internal.Envelope;
import io.shardkeep.schemas.internal.RepairRequest;
import io.shardkeep.schemas.internal.RepairTask;
import io.shardkeep.storage.internal.catalog.CatalogTopics;
import io.shardkeep.storage.internal.kafka.Cluster;
import java.util.List;
import java.util.Optional;
import java.util.Properties;
import java.util.regex.Pattern;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.Topology;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** requests → plan → rebuild → publish. It shares the requests with every other repairer. */
final class RepairTopology implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(RepairTopology.class);

  private final OpenArchive archive;
  private final RepairSettings settings;
  private final Mender mender;
  private final Revisions revisions;
  private @Nullable StreamsRunner streams;
  private volatile @Nullable RuntimeException failure;
  private boolean closed;

  RepairTopology(OpenArchive archive, RepairSettings settings, Mender mender) {
    this.archive = archive;
    this.settings = settings;
    this.mender = mender;
    revisions = new Revisions(archive.catalog());
  }

  private Topology build() {
    // A pattern, because a catalog rebuild deletes the topic and Streams would stop for good.
    Pattern requests = Pattern.compile(Pattern.quote(CatalogTopics.repair(archive.name())));
    return new Topology()
        .addSource("requests", new ByteArrayDeserializer(), new ByteArrayDeserializer(), requests)
        .addProcessor(
            "plan",
            Step.<byte[], List<RepairTask>>of(value -> parse(value).map(revisions::stillDue)),
            "requests")
        .addProcessor("rebuild", Step.map(mender::mend), "plan")
        .addProcessor("publish", Step.map(this::publish), "rebuild");
  }

  private static Optional<RepairRequest> parse(byte @Nullable [] value) {
    try {
      return Optional.ofNullable(value).map(Envelope.REPAIR_REQUEST::decode);
    } catch (DamagedDataException e) {
      LOG.warn("Passing over a record that is not a repair request");
      return Optional.empty();
    }
  }

  private int publish(List<Entry> entries) {
    archive.catalog().append(entries);
    return entries.size();
  }

  /** The same steps on the caller's thread, for when the group cannot work. */
  void runHere(RepairRequest request) {
    publish(mender.mend(revisions.stillDue(request)));
  }

  /** Creates the request topic if need be, and joins the group. */
  synchronized void start() {
    if (failure != null) {
      throw failure;
    }
    Cluster cluster = archive.cluster();
    if (!closed && cluster.describe(CatalogTopics.repair(archive.name())).isEmpty()) {
      cluster.create(CatalogTopics.newRepair(archive.description(), cluster.brokers().size()));
    }
    if (streams == null && !closed) {
      Properties config =
          StreamsRunner.config(
              cluster, "shardkeep." + archive.name() + ".repair", settings.threads());
      config.put(ConsumerConfig.MAX_POLL_RECORDS_CONFIG, 1);
      config.put(ConsumerConfig.AUTO_OFFSET_RESET_CONFIG, "earliest");
      config.put(ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG, 100);
      config.put(StreamsConfig.COMMIT_INTERVAL_MS_CONFIG, 1_000);
      streams =
          new StreamsRunner(
              () -> new KafkaStreams(build(), config), cluster, cause -> failure = cause);
      streams.start();
    }
  }

  void requireAlive() {
    RuntimeException cause = failure;
    if (cause != null) {
      throw cause;
    }
  }

  @Override
  public synchronized void close() {
    closed = true;
    mender.stop();
    if (streams != null) {
      streams.close();
    }
    revisions.close();
  }
}
