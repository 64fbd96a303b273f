package io.shardkeep.testkit;

import java.lang.reflect.Field;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import kafka.server.ControllerServer;
import kafka.server.KafkaRaftServer;
import org.apache.kafka.controller.BrokerIdAndEpoch;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** The cluster's one controller. It is no broker, so any broker can die. */
final class ControllerNode implements AutoCloseable {
  private final NodeSettings settings;
  private final ClusterDirectory directory;
  private volatile @Nullable ControllerServer server;

  ControllerNode(NodeSettings settings, ClusterDirectory directory) {
    this.settings = settings;
    this.directory = directory;
  }

  /** Must run in a thread of its own: see {@link FatalErrors#confineTo}. */
  void start() {
    Runnable crash = () -> new Thread(this::close, "testkit-crash").start();
    FatalErrors.confineTo(crash);
    NodeStorage storage =
        NodeStorage.open(
            settings.forController(directory.controller()),
            directory.clusterId(),
            List.of(settings.controller()),
            FatalErrors.handlers(crash));
    var created =
        new ControllerServer(storage.server(), KafkaRaftServer.configSchema(), storage.bootstrap());
    server = created;
    created.startup();
  }

  /**
   * Lets a stopped broker register again at once. Kafka makes it wait out its old session and has
   * no public way to end one, so this backdates the last heartbeat.
   */
  void expireSession(int broker) {
    ControllerServer running = server;
    if (running == null) {
      return;
    }
    try {
      Object value = running.controller();
      for (String name : List.of("clusterControl", "heartbeatManager", "tracker", "contactTimes")) {
        Field field = value.getClass().getDeclaredField(name);
        field.setAccessible(true);
        value = field.get(value);
        if (value == null) {
          return; // Not leading yet.
        }
      }
      @SuppressWarnings("unchecked") // The field's declared type.
      var contacts = (Map<BrokerIdAndEpoch, Long>) value;
      long longAgo = System.nanoTime() - TimeUnit.DAYS.toNanos(1);
      contacts.replaceAll(
          (session, nanos) -> session.id() == broker ? Long.valueOf(longAgo) : nanos);
    } catch (ReflectiveOperationException e) {
      LoggerFactory.getLogger(ControllerNode.class)
          .warn("With this Kafka version, broker {} must wait out its old session.", broker);
    }
  }

  @Override
  public synchronized void close() {
    ControllerServer running = server;
    server = null;
    if (running != null) {
      running.shutdown();
    }
  }
}
