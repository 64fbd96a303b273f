package io.shardkeep.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.shardkeep.testkit.EmbeddedCluster;
import io.shardkeep.testkit.KafkaCluster;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.junit.jupiter.api.Test;

@KafkaCluster(brokers = 1)
class HeapTest {
  @Test
  void archivesAThousandBusyPartitionsIn512Megabytes(EmbeddedCluster cluster) {
    cluster.createTopic("wide", 1000);
    Map<String, Object> config = new HashMap<>(cluster.clientConfig());
    config.put("compression.type", "zstd");
    byte[] value = new byte[600_000];
    try (KafkaProducer<byte[], byte[]> producer =
        new KafkaProducer<>(config, new ByteArraySerializer(), new ByteArraySerializer())) {
      IntStream.range(0, 1000)
          .mapToObj(
              partition -> producer.send(new ProducerRecord<>("wide", partition, null, value)))
          .toList()
          .forEach(sent -> assertThat(sent).succeedsWithin(Duration.ofMinutes(2)));
    }
    String where = " --archive heap --bootstrap-server " + cluster.bootstrapServers();
    Outcome.of(("init" + where).split(" ", -1)).exits(0);

    try (ShardkeepProcess archiver =
        ShardkeepProcess.start(
            List.of("-Xmx512m"),
            Map.of(),
            List.of(("archive --topics wide --until-caught-up --json" + where).split(" ", -1)))) {
      assertThat(archiver.awaitExit()).as(archiver::err).isZero();
      assertThat(Outcome.parse(archiver.out()).get("records").asInt()).isEqualTo(1000);
    }
  }
}
