package io.shardkeep.testkit;

import java.util.List;
import kafka.server.ControllerServer;
import kafka.server.KafkaRaftServer;
import org.jspecify.annotations.Nullable;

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

  @Override
  public synchronized void close() {
    ControllerServer running = server;
    server = null;
    if (running != null) {
      running.shutdown();
    }
  }
}
