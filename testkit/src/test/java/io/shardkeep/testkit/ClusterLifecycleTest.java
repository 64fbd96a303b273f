package io.shardkeep.testkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.acl.AccessControlEntry;
import org.apache.kafka.common.acl.AclBinding;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.acl.AclPermissionType;
import org.apache.kafka.common.errors.SaslAuthenticationException;
import org.apache.kafka.common.errors.TopicAuthorizationException;
import org.apache.kafka.common.resource.PatternType;
import org.apache.kafka.common.resource.ResourcePattern;
import org.apache.kafka.common.resource.ResourceType;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ClusterLifecycleTest {
  @Test
  void reopensAKeptDirectoryOnAChosenPort(@TempDir Path directory) throws Exception {
    String servers;
    try (var cluster = EmbeddedCluster.builder().directory(directory).start()) {
      new Traffic(cluster.clientConfig(), "made-on-first-use").write("kept");
      servers = cluster.bootstrapServers();
    }
    int port = URI.create("tcp://" + servers).getPort();
    try (var cluster = EmbeddedCluster.builder().directory(directory).firstPort(port).start()) {
      assertThat(cluster.bootstrapServers()).isEqualTo(servers);
      assertThat(new Traffic(cluster.clientConfig(), "made-on-first-use").read())
          .containsExactly("kept");
    }
  }

  @Test
  void namesAPortThatIsTaken() throws Exception {
    try (var taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      assertThatThrownBy(() -> EmbeddedCluster.builder().firstPort(taken.getLocalPort()).start())
          .hasMessage(
              "Port %d on 127.0.0.1 is taken; stop what uses it or choose another port.",
              taken.getLocalPort());
    }
  }

  @Test
  void failedDiskStopsTheBrokerButNotTheJvm() throws Exception {
    Path files;
    try (var cluster =
        EmbeddedCluster.builder()
            .config("replica.high.watermark.checkpoint.interval.ms", 100)
            .start()) {
      cluster.createTopic("any", 1);
      files = cluster.logDirectory(0);
      // A directory in place of the checkpoint's temporary file makes the next write fail.
      Waiting.until(
          "the obstacle", files.resolve("replication-offset-checkpoint.tmp").toFile()::mkdir);
      Waiting.until("the broker to stop", () -> !cluster.isRunning(0));
    }
    assertThat(files).doesNotExist();
  }

  @Test
  void securedClusterChecksPasswordsAndAcls() throws Exception {
    var users = Map.of("root", "a \"quoted\\ secret", "reader", "other");
    try (var cluster = EmbeddedCluster.builder().saslSsl(users).authorizer("root").start()) {
      cluster.createTopic("guarded", 1);
      new Traffic(cluster.clientConfig(), "guarded").write("x");
      Traffic reader = new Traffic(cluster.clientConfig("reader"), "guarded");
      assertThatThrownBy(reader::read).isInstanceOf(TopicAuthorizationException.class);

      var read =
          new AclBinding(
              new ResourcePattern(ResourceType.TOPIC, "guarded", PatternType.LITERAL),
              new AccessControlEntry(
                  "User:reader", "*", AclOperation.READ, AclPermissionType.ALLOW));
      cluster.admin().createAcls(List.of(read)).all().get();
      Waiting.until(
          "the ACL",
          () ->
              !Waiting.on("ACLs", cluster.admin().describeAcls(read.toFilter()).values())
                  .isEmpty());
      assertThat(reader.read()).containsExactly("x");

      reader
          .config()
          .compute("sasl.jaas.config", (key, login) -> login.toString().replace("other", "wrong"));
      assertThatThrownBy(reader::read).isInstanceOf(SaslAuthenticationException.class);
    }
  }

  @Test
  void runsInAnotherJvmAndTakesCommands() throws Exception {
    ProcessHandle child;
    // The restart below would time out if it had to wait for this session to end.
    try (var cluster = ClusterProcess.start(1, "freezable", "broker.session.timeout.ms=900000")) {
      child = cluster.handle();
      cluster.createTopic("remote", 1);
      Traffic traffic = new Traffic(cluster.clientConfig(), "remote");
      cluster.freeze(0);
      cluster.thaw(0);
      traffic.write("x");
      assertThat(cluster.bytesSent()).isPositive();
      assertThat(cluster.bytesOnDisk("remote")).isPositive();
      cluster.wipe(0);
      cluster.restart(0);
      assertThat(traffic.read()).isEmpty();
      assertThatThrownBy(() -> cluster.stop(7))
          .hasMessage("There is no broker 7; choose one from 0 to 0.");
    }
    assertThat(child.isAlive()).isFalse();
  }
}
