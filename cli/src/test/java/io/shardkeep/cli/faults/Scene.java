package io.shardkeep.cli.faults;

import io.shardkeep.Archive;
import io.shardkeep.cli.ShardkeepProcess;
import io.shardkeep.codec.CodeShape;
import io.shardkeep.testkit.EmbeddedCluster;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * A source cluster with its producer, an archive cluster, two archivers and a watching repairer.
 */
final class Scene implements AutoCloseable {
  static final String ARCHIVE = "vault";
  static final Duration SESSION = Duration.ofSeconds(3);

  private static final String SETTINGS =
      """
      archive=%s
      bootstrap-server=%s
      source-bootstrap-server=%s
      target-bootstrap-server=%3$s
      topics=%s
      client.session.timeout.ms=%d
      client.heartbeat.interval.ms=500
      source.client.session.timeout.ms=%5$d
      source.client.heartbeat.interval.ms=500
      client.default.api.timeout.ms=30000
      source.client.default.api.timeout.ms=30000
      flush-interval=2s
      grace=4s
      interval=2s
      """;

  final EmbeddedCluster source;
  final EmbeddedCluster cluster;
  final Traffic traffic;
  final List<Worker> workers = new ArrayList<>();
  private final Path config;

  Scene(CodeShape shape, long seed, Path logs) throws IOException {
    source = EmbeddedCluster.start(1);
    cluster = EmbeddedCluster.builder().brokers(shape.n() + Fault.MAX_OUTAGES).freezable().start();
    traffic = new Traffic(source, "orders", seed).start();
    Archive.creator(patient(cluster), ARCHIVE).code(shape).create();
    config =
        Files.writeString(
            logs.resolve("run.properties"),
            SETTINGS.formatted(
                ARCHIVE,
                cluster.bootstrapServers(),
                source.bootstrapServers(),
                String.join(",", traffic.topics()),
                SESSION.toMillis()));
    workers.add(new Worker("archiver-a", args("archive"), logs));
    workers.add(new Worker("archiver-b", args("archive"), logs));
    workers.add(new Worker("repairer", args("repair", "--watch"), logs));
  }

  /** Client settings for a machine that the run itself keeps busy. */
  static Map<String, Object> patient(EmbeddedCluster cluster) {
    Map<String, Object> config = new HashMap<>(cluster.clientConfig());
    config.put("default.api.timeout.ms", 60_000);
    return config;
  }

  private List<String> args(String... words) {
    return Stream.concat(Stream.of(words), Stream.of("--config", config.toString())).toList();
  }

  /** Runs a command to its end, and returns what it printed if it failed. */
  Optional<String> failureOf(String... words) {
    try (ShardkeepProcess process = ShardkeepProcess.start(List.of(), Map.of(), args(words))) {
      int exit = process.awaitExit(Duration.ofMinutes(10));
      return exit == 0
          ? Optional.empty()
          : Optional.of(words[0] + " exited " + exit + ":\n" + process.out() + process.err());
    }
  }

  void stopWorkers() {
    workers.forEach(Worker::close);
    workers.clear();
  }

  @Override
  public void close() {
    try (source;
        cluster;
        traffic) {
      stopWorkers();
    }
  }
}
