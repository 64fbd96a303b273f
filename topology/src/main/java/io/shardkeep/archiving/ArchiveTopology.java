package io.shardkeep.archiving;

import io.shardkeep.internal.Step;
import io.shardkeep.internal.StreamsRunner;
import io.shardkeep.internal.stripe.EncodedStripe;
import io.shardkeep.internal.stripe.Stripe;
import io.shardkeep.schemas.internal.Manifest;
import io.shardkeep.storage.internal.kafka.Cluster;
import java.util.Properties;
import java.util.concurrent.Future;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.Topology;

/** source → batch → compress → encode → write. */
final class ArchiveTopology {
  private ArchiveTopology() {}

  static Topology build(Pipeline pipeline) {
    return new Topology()
        .addSource(
            "source",
            new ByteArrayDeserializer(),
            new ByteArrayDeserializer(),
            pipeline.settings().topics().pattern())
        .addProcessor(
            "batch", Step.<byte[], Stripe>of(ticket -> pipeline.intake().batch(ticket)), "source")
        .addProcessor("compress", Step.map(pipeline::compress), "batch")
        .addProcessor("encode", Step.map(pipeline::encode), "compress")
        .addProcessor(
            "write",
            Step.<EncodedStripe, Future<Manifest>>map(
                stripe -> pipeline.intake().track(pipeline.write(stripe))),
            "encode");
  }

  static Properties config(ArchiverSettings settings, Cluster source, int brokers) {
    Properties config = StreamsRunner.config(source, settings.group(), settings.threads());
    // The consumer keeps one answer from each broker, outside the budget.
    long fetch =
        Math.max(
            256 << 10,
            Math.min(8 << 20, settings.bufferBytes() / 4 / brokers / settings.threads()));
    config.putIfAbsent(ConsumerConfig.FETCH_MAX_BYTES_CONFIG, (int) fetch);
    config.putIfAbsent(
        ConsumerConfig.MAX_PARTITION_FETCH_BYTES_CONFIG, (int) Math.min(fetch, 2 << 20));
    config.putIfAbsent(ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG, 100);
    config.putIfAbsent(ConsumerConfig.MAX_POLL_RECORDS_CONFIG, 5_000);
    config.put(ConsumerConfig.ISOLATION_LEVEL_CONFIG, "read_committed");
    config.put(ConsumerConfig.CHECK_CRCS_CONFIG, true);
    config.put(
        StreamsConfig.COMMIT_INTERVAL_MS_CONFIG,
        Math.max(30_000, settings.flushInterval().toMillis()));
    config.put(StreamsConfig.MAX_TASK_IDLE_MS_CONFIG, StreamsConfig.MAX_TASK_IDLE_MS_DISABLED);
    return config;
  }
}
