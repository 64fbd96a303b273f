package io.shardkeep;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.shardkeep.archiving.Archiver;
import io.shardkeep.restore.Selection;
import io.shardkeep.testkit.KafkaCluster;
import io.shardkeep.upkeep.PruneResult;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

@KafkaCluster(brokers = 3)
class PruneTest extends RigTest {
  private Archive archive;
  private Instant between;

  @BeforeEach
  void archiveTwoAges() {
    archive = rig.create("6,4,2");
    cluster.createTopic(rig.topic, 1, 1, Map.of("segment.ms", "7200000"));
    rig.produce(300);
    try (Archiver archiver = rig.archiver().start()) {
      archiver.awaitCaughtUp();
      long end = System.currentTimeMillis();
      await().until(() -> System.currentTimeMillis() > end);
      between = Instant.now();
      rig.produce(300);
      archiver.awaitCaughtUp();
    }
  }

  private int symbolsInRow(String chunkTopic) {
    return Collections.frequency(rig.consume(chunkTopic, ConsumerRecord::partition), 0);
  }

  private void assertKeepsTheLastRecords(int count) {
    List<Row> source = rig.rows(rig.topic);
    assertThat(rig.exported(Selection.topics(rig.topic)))
        .isEqualTo(source.subList(source.size() - count, source.size()));
    assertThat(archive.verifier().run().health()).isEqualTo(Health.WHOLE);
  }

  @Test
  void plansWithoutActingAndThenFreesTheOldStripesButNotTheTopicsSettings() {
    int before = symbolsInRow(rig.chunkTopic(0));

    PruneResult plan = archive.pruner().before(between).plan();

    assertThat(plan.ranges()).containsExactly(new OffsetRange(rig.topic, 1, 0, 0, 299));
    assertKeepsTheLastRecords(600);

    assertThat(archive.pruner().before(between).execute().stripes()).isEqualTo(plan.stripes());
    assertKeepsTheLastRecords(300);
    assertThat(symbolsInRow(rig.chunkTopic(0)))
        .isLessThan(before)
        .isEqualTo(archive.status().stripes());
    assertThat(archive.list().get(0).partitions().get(0).firstOffset()).isEqualTo(300);
    assertThat(rig.restorer().run().notes())
        .contains("The oldest records of " + rig.topic + " were pruned from the archive.");
    assertThat(rig.setting(rig.target, "segment.ms")).isEqualTo("7200000");
  }

  @Test
  void archivingGoesOnFromWhereItWasAfterEverythingIsPrunedAndTheCatalogIsLost() {
    archive.pruner().maxBytes(0).execute();
    cluster.deleteTopic(rig.name + ".catalog");
    assertThat(Archive.catalogRebuilder(cluster.clientConfig(), rig.name).run().lost()).isEmpty();
    archive = rig.reopen();
    rig.produce(20);

    assertThat(rig.catchUp().records()).isEqualTo(20);
    assertKeepsTheLastRecords(20);
  }

  @Test
  void sparesWhatRepairMovedAndDropsTheVolumesThatItReplaced() {
    rig.deleteRecords(rig.chunkTopic(0), 0, 3);
    String replaced = rig.chunkTopic(1);
    int broker = rig.brokerOf(1);
    cluster.stop(broker);
    archive.repairer().run();
    cluster.restart(broker);
    archive.repairer().run();
    Archiver archiver = rig.start();
    rig.produce(100);

    assertThat(archive.pruner().before(between).plan().retiredVolumes())
        .as("within the grace period")
        .isEmpty();
    PruneResult result = archive.pruner().before(between).retiredGrace(Duration.ZERO).execute();
    archiver.awaitCaughtUp();

    assertThat(result.retiredVolumes()).hasSize(2).contains(replaced);
    assertThat(result.problems()).isEmpty();
    await().until(() -> !rig.exists(replaced));
    assertKeepsTheLastRecords(400);
  }

  @Test
  void keepsTheNewestStripesThatFit() {
    long half = archive.status().storedBytes() / 2;

    PruneResult result = archive.pruner().maxBytes(half).execute();

    assertThat(result.keptBytes()).isBetween(half - 200_000, half);
    assertKeepsTheLastRecords(599 - (int) result.ranges().get(0).lastOffset());
  }

  @Test
  void freesOrphansOnceTheHorizonPassesThem() {
    String chunk = rig.chunkTopic(0);
    rig.send(Map.of(), Stream.of(new ProducerRecord<>(chunk, 0, null, rig.bytes(100))));
    assertThat(symbolsInRow(chunk)).isEqualTo(archive.status().stripes() + 1);

    archive.pruner().olderThan(Duration.ZERO).execute();

    assertThat(symbolsInRow(chunk)).isEqualTo(archive.status().stripes());
  }

  @Test
  void givesUpSettingsThatItCannotReadOnlyWhenTold() {
    long stripes = archive.status().stripes();
    IntStream.range(0, 3).forEach(chunk -> rig.deleteRecords(rig.chunkTopic(chunk), 0, stripes));

    assertThatThrownBy(archive.pruner().maxBytes(0)::execute)
        .hasMessageEndingWith(
            "are still needed and cannot be read. Bring their chunks back, or give them up with --drop-unreadable; nothing was pruned.");
    assertThat(archive.status().stripes()).isEqualTo(stripes);

    archive.pruner().maxBytes(0).dropUnreadable(true).execute();
    assertThat(archive.status().health()).isEqualTo(Health.WHOLE);
    assertThat(rig.restorer().replicationFactor(2).run().notes())
        .anyMatch(note -> note.startsWith("The archive has no settings of"));
    assertThat(rig.replicas(rig.target)).isEqualTo(2);
  }

  @Test
  void keepsTheSettingsThatWereInForceAtTheHorizon() {
    Instant later = Instant.now();
    rig.configure(rig.topic, "segment.ms", "9000000");
    rig.catchUp();
    archive.pruner().before(later).execute();

    rig.restorer(Selection.topics(rig.topic).until(later)).run();

    assertThat(rig.setting(rig.target, "segment.ms")).isEqualTo("7200000");
  }
}
