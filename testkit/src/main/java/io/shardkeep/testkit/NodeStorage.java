package io.shardkeep.testkit;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import kafka.server.FaultHandlerFactory;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import kafka.server.SharedServer;
import org.apache.kafka.common.metrics.Metrics;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.metadata.bootstrap.BootstrapMetadata;
import org.apache.kafka.metadata.storage.Formatter;
import org.apache.kafka.raft.QuorumConfig;
import org.apache.kafka.server.ServerSocketFactory;
import org.apache.kafka.server.common.Feature;
import org.apache.kafka.server.common.MetadataVersion;
import org.slf4j.LoggerFactory;

/** A node's formatted directory, opened as the parts that a broker or controller is made from. */
record NodeStorage(SharedServer server, BootstrapMetadata bootstrap) {
  static final String IDENTITY_FILE = "meta.properties";

  static NodeStorage open(
      Map<String, String> settings,
      String clusterId,
      List<Port> ports,
      FaultHandlerFactory faults) {
    KafkaConfig config = new KafkaConfig(settings, false);
    String directory = config.metadataLogDir();
    if (!Files.exists(Path.of(directory, IDENTITY_FILE))) {
      format(directory, config.nodeId(), clusterId);
    }
    var stored =
        KafkaRaftServer.initializeLogDirs(
            config, LoggerFactory.getLogger(KafkaRaftServer.class), "");
    ServerSocketFactory sockets =
        (listener, address, backlog, bufferSize) -> {
          ports.stream().filter(port -> port.number() == address.getPort()).forEach(Port::close);
          return ServerSocketFactory.INSTANCE.openServerSocket(
              listener, address, backlog, bufferSize);
        };
    var voters =
        CompletableFuture.completedFuture(
            QuorumConfig.parseVoterConnections(config.quorumConfig().voters()));
    return new NodeStorage(
        new SharedServer(
            config, stored._1(), Time.SYSTEM, new Metrics(), voters, List.of(), faults, sockets),
        stored._2());
  }

  private static void format(String directory, int nodeId, String clusterId) {
    try {
      new Formatter()
          .setPrintStream(new PrintStream(OutputStream.nullOutputStream(), false, UTF_8))
          .setSupportedFeatures(Feature.PRODUCTION_FEATURES)
          .setReleaseVersion(MetadataVersion.LATEST_PRODUCTION)
          .setNodeId(nodeId)
          .setClusterId(clusterId)
          .setControllerListenerName(NodeSettings.CONTROLLER)
          .setMetadataLogDirectory(directory)
          .addDirectory(directory)
          .run();
    } catch (Exception e) {
      throw new IllegalStateException("Cannot format " + directory + ": " + e.getMessage(), e);
    }
  }
}
