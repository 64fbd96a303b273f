package io.shardkeep.testkit;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The Kafka configuration of each node: Kafka's defaults, scaled down to share one JVM. */
record NodeSettings(
    int brokers, int racks, Port controller, Security security, Map<String, String> overrides) {
  static final String CLIENT = "CLIENT";
  static final String INTERNAL = "INTERNAL";
  static final String CONTROLLER = "CONTROLLER";
  static final int CONTROLLER_ID = 3000;

  Map<String, String> forController(Path directory) {
    Map<String, String> config = common(CONTROLLER_ID, "controller", directory);
    config.put("listeners", CONTROLLER + "://" + controller);
    // The only voter has nobody to wait for.
    config.put("controller.quorum.election.timeout.ms", "100");
    config.put("controller.quorum.append.linger.ms", "2");
    config.putAll(overrides);
    return config;
  }

  Map<String, String> forBroker(
      int id, Path directory, Port advertised, Port client, Port internal) {
    Map<String, String> config = common(id, "broker", directory);
    String replication = "," + INTERNAL + "://" + internal;
    config.put("listeners", CLIENT + "://" + client + replication);
    config.put("advertised.listeners", CLIENT + "://" + advertised + replication);
    config.put("inter.broker.listener.name", INTERNAL);
    if (racks > 0) {
      config.put("broker.rack", "rack-" + id % racks);
    }
    config.putAll(overrides);
    return config;
  }

  private Map<String, String> common(int id, String role, Path directory) {
    Map<String, String> config = new HashMap<>(security.serverConfig());
    config.put("node.id", Integer.toString(id));
    config.put("process.roles", role);
    config.put("log.dirs", directory.toString());
    config.put("controller.listener.names", CONTROLLER);
    config.put("controller.quorum.voters", CONTROLLER_ID + "@" + controller);
    config.put(
        "listener.security.protocol.map",
        CONTROLLER + ":PLAINTEXT," + INTERNAL + ":PLAINTEXT," + CLIENT + ":" + security.protocol());

    config.put("log.cleaner.dedupe.buffer.size", "2097152");
    config.put("log.index.size.max.bytes", "1048576");
    config.put("num.network.threads", "1");
    config.put("num.io.threads", "2");
    config.put("background.threads", "2");
    config.put("group.coordinator.threads", "1");

    for (String topic :
        List.of("offsets.topic", "transaction.state.log", "share.coordinator.state.topic")) {
      config.put(topic + ".num.partitions", "2");
      config.put(topic + ".replication.factor", Integer.toString(Math.min(3, brokers)));
    }
    config.put("transaction.state.log.min.isr", "1");
    config.put("share.coordinator.state.topic.min.isr", "1");

    config.put("group.initial.rebalance.delay.ms", "0");
    config.put("group.min.session.timeout.ms", "500");
    // Stops and restarts do not wait for the session, so it can suit a starved machine.
    config.put("broker.heartbeat.interval.ms", "500");
    config.put("broker.session.timeout.ms", "9000");
    config.put("initial.broker.registration.timeout.ms", "180000");
    config.put("metadata.max.idle.interval.ms", "5000");
    return config;
  }
}
