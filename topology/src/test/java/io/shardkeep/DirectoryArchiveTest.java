package io.shardkeep;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.shardkeep.health.ChunkDamage;
import io.shardkeep.health.VerifyResult;
import io.shardkeep.repair.RepairResult;
import io.shardkeep.testkit.KafkaCluster;
import io.shardkeep.upkeep.CatalogRebuilder;
import io.shardkeep.upkeep.RebuildResult;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@KafkaCluster(brokers = 3)
class DirectoryArchiveTest extends RigTest {
  private static final byte[] SECRET = "a secret that must not show".getBytes(UTF_8);

  @TempDir Path root;

  private String disk(int number) {
    return root.resolve("disk " + number).toUri().toString();
  }

  private List<Path> files() throws IOException {
    try (Stream<Path> all = Files.walk(root)) {
      return all.filter(Files::isRegularFile).toList();
    }
  }

  private void unmount(int number) throws IOException {
    Files.move(root.resolve("disk " + number), root.resolve("gone " + number));
    Files.createDirectory(root.resolve("disk " + number));
  }

  @Test
  void survivesTheLossOfAStoreAndMovesItsChunksToANewOne() throws IOException {
    Archive archive =
        rig.create("6,4,2", creator -> creator.store("kafka:").store(disk(1)).store(disk(2)));
    rig.createSource(2);
    rig.produce(300);
    rig.catchUp();
    assertThat(archive.status().survival().stores()).isEqualTo(1);

    unmount(1);
    assertThat(archive.status().health()).isEqualTo(Health.DEGRADED);
    rig.assertArchiveEqualsSource();
    assertThat(archive.repairer().move(disk(1), disk(3)).run().survival().stores()).isEqualTo(1);
    RepairResult retired = archive.repairer().move("kafka:", disk(4)).run();

    assertThat(retired.fetchedBytes())
        .as("a live store's chunks are copied")
        .isEqualTo(retired.writtenBytes());
    assertThat(root.resolve("disk 1")).isEmptyDirectory();
    unmount(2);
    rig.assertArchiveEqualsSource();
  }

  @Test
  void encryptsRotatesAndComesBackFromKDirectoriesAlone() throws IOException {
    MasterKey first = MasterKey.of(rig.bytes(32));
    MasterKey second = MasterKey.of(rig.bytes(32));
    Archive archive =
        rig.create(
            "6,4,2",
            creator ->
                IntStream.range(0, 6)
                    .forEach(
                        number ->
                            creator
                                .store(disk(number))
                                .key(first)
                                .lanes(2)
                                .compression(Compression.NONE)),
            first);
    rig.createSource(1);
    rig.send(
        Map.of(), IntStream.range(0, 200).mapToObj(i -> new ProducerRecord<>(rig.topic, SECRET)));
    rig.catchUp();
    archive.rotateKey(second);
    assertThatThrownBy(() -> rig.reopen(first).archiver().topics(rig.topic).start())
        .hasMessageStartingWith("The key is not that of archive " + rig.name);
    rig.reopen(second);
    rig.produce(100);
    rig.catchUp();
    for (Path file : files()) {
      assertThat(new String(Files.readAllBytes(file), StandardCharsets.ISO_8859_1))
          .doesNotContain("secret");
    }

    unmount(0);
    unmount(3);
    cluster.deleteTopic(rig.name + ".catalog");
    CatalogRebuilder rebuilder = Archive.catalogRebuilder(cluster.clientConfig(), rig.name);
    IntStream.range(0, 6).forEach(number -> rebuilder.store(disk(number)));
    assertThat(rebuilder.run())
        .extracting(RebuildResult::chunks, RebuildResult::incompleteStripes)
        .containsExactly(4, 0L);

    Archive keyless = rig.reopen();
    assertThat(keyless.repairer().run().health()).isEqualTo(Health.WHOLE);
    assertThat(keyless.verifier().run().health()).isEqualTo(Health.WHOLE);
    assertThatThrownBy(() -> rig.restorer().run())
        .hasMessage("Archive " + rig.name + " is encrypted. Give its key with --key-file.");
    rig.reopen(second);
    rig.assertArchiveEqualsSource();
  }

  private Archive archiveOnThreeDisks() {
    Archive archive =
        rig.create("6,4,2", creator -> creator.store(disk(0)).store(disk(1)).store(disk(2)));
    rig.createSource(1);
    rig.produce(100);
    rig.catchUp();
    return archive;
  }

  @Test
  void pruneSparesAVolumeThatARebuildFoundByTwoPaths() throws IOException {
    archiveOnThreeDisks();
    Files.createSymbolicLink(root.resolve("disk 3"), root.resolve("disk 0"));
    cluster.deleteTopic(rig.name + ".catalog");
    CatalogRebuilder rebuilder = Archive.catalogRebuilder(cluster.clientConfig(), rig.name);
    IntStream.range(0, 4).forEach(number -> rebuilder.store(disk(number)));
    rebuilder.run();
    Archive archive = rig.reopen();

    assertThat(archive.pruner().retiredGrace(Duration.ZERO).execute().retiredVolumes()).hasSize(2);
    assertThat(archive.verifier().run().health()).isEqualTo(Health.WHOLE);
  }

  @Test
  void saysWhenRepairHasLeftAStoreBehindAndTakesItBack() throws IOException {
    Archive archive = archiveOnThreeDisks();
    unmount(1);
    assertThat(archive.repairer().run().survival().stores()).isZero();
    assertThat(archive.status().drift())
        .singleElement()
        .asString()
        .startsWith("The archive began with 3 stores and now writes to 2.");

    assertThat(archive.repairer().rebalance(true).store(disk(1)).run().survival().stores())
        .isEqualTo(1);
    assertThat(archive.status().drift()).isEmpty();
  }

  private Path largestFileOf(int disk) throws IOException {
    return files().stream()
        .filter(file -> file.startsWith(root.resolve("disk " + disk)))
        .max(Comparator.comparingLong(file -> file.toFile().length()))
        .orElseThrow();
  }

  @Test
  void aMoveThatLeavesChunksBehindIsNotWhole() throws IOException {
    Archive archive = archiveOnThreeDisks();
    Path stuck = root.resolve("disk 0").relativize(largestFileOf(0));
    // A folder in the place of a chunk's file cannot be replaced, even by root.
    Files.createDirectories(
        root.resolve("disk 3")
            .resolve(stuck.getName(0) + ".r1")
            .resolve(stuck.subpath(1, stuck.getNameCount()))
            .resolve("in the way"));

    RepairResult result = archive.repairer().move(disk(0), disk(3)).run();

    assertThat(result.health()).isEqualTo(Health.DEGRADED);
    assertThat(result.problems()).isNotEmpty();
  }

  @Test
  void verifyPutsAChunkThatCannotBeOpenedOnRecord() throws IOException {
    Archive archive = archiveOnThreeDisks();
    Path file = largestFileOf(0);
    Files.delete(file);
    Files.createSymbolicLink(file, file);

    VerifyResult result = archive.verifier().run();

    assertThat(result.damage())
        .filteredOn(ChunkDamage::corrupt)
        .singleElement()
        .returns(1L, ChunkDamage::stripes);
    assertThat(archive.status().health()).isEqualTo(Health.DEGRADED);
  }
}
