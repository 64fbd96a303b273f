package io.shardkeep.testkit;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.NewTopic;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;

@KafkaCluster(brokers = 3, racks = 2, freezable = true)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class KafkaClusterExtensionTest {
  private static EmbeddedCluster shared;

  @Test
  @Order(1)
  void injectsOneClusterIntoFieldsAndParameters(EmbeddedCluster cluster) {
    assertThat(cluster).isSameAs(shared);
    cluster.stop(0);
    cluster.freeze(1);
  }

  @Test
  @Order(2)
  void bringsBrokersBackAfterEachTest() throws Exception {
    assertThat(shared.isRunning(0)).isTrue();
    shared.createTopic(new NewTopic("thawed", Map.of(0, List.of(1))));
    assertThat(new Traffic(shared.clientConfig(), "thawed").write("x")).isZero();
  }

  @Nested
  @KafkaCluster(brokers = 3, racks = 2, freezable = true)
  class AnotherClass {
    @Test
    void sharesTheClusterOfEqualSettings(EmbeddedCluster cluster) {
      assertThat(cluster).isSameAs(shared);
    }
  }
}
