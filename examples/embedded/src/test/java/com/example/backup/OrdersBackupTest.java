package com.example.backup;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.shardkeep.Health;
import io.shardkeep.archiving.Archiver;
import io.shardkeep.repair.RepairResult;
import io.shardkeep.testkit.EmbeddedCluster;
import io.shardkeep.testkit.KafkaCluster;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.Test;

@KafkaCluster(brokers = 3)
class OrdersBackupTest {
  @Test
  void restoresADeletedTopicAfterABrokerLostItsDisk(EmbeddedCluster cluster) throws Exception {
    List<String> orders = IntStream.range(0, 1000).mapToObj(i -> "order " + i).toList();
    cluster.createTopic("orders", 1, 3, Map.of());
    write(cluster, "orders", orders);

    try (OrdersBackup backup = new OrdersBackup(cluster.clientConfig())) {
      try (Archiver archiver = backup.start()) {
        archiver.awaitCaughtUp();
      }
      cluster.deleteTopic("orders");
      cluster.wipe(1);
      cluster.restart(1);

      RepairResult repair = backup.repair();
      assertTrue(repair.repairedChunks() > 0);
      assertEquals(Health.WHOLE, repair.health());
      backup.restoreAs("restored");
    }

    assertEquals(orders, read(cluster, "restored"));
  }

  private static void write(EmbeddedCluster cluster, String topic, List<String> values)
      throws Exception {
    var text = new StringSerializer();
    try (var producer = new KafkaProducer<>(cluster.clientConfig(), text, text)) {
      var sent = values.stream().map(value -> producer.send(new ProducerRecord<>(topic, value)));
      for (var receipt : sent.toList()) {
        receipt.get();
      }
    }
  }

  private static List<String> read(EmbeddedCluster cluster, String topic) {
    var text = new StringDeserializer();
    var partition = new TopicPartition(topic, 0);
    try (var consumer = new KafkaConsumer<>(cluster.clientConfig(), text, text)) {
      consumer.assign(List.of(partition));
      consumer.seekToBeginning(List.of(partition));
      long end = consumer.endOffsets(List.of(partition)).get(partition);
      List<String> values = new ArrayList<>();
      while (consumer.position(partition) < end) {
        consumer.poll(Duration.ofSeconds(1)).forEach(record -> values.add(record.value()));
      }
      return values;
    }
  }
}
