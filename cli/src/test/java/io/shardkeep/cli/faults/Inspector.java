package io.shardkeep.cli.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.shardkeep.health.Verifier;
import io.shardkeep.internal.Coverage;
import io.shardkeep.internal.OpenArchive;
import io.shardkeep.internal.PartitionCoverage;
import io.shardkeep.internal.StripeHealth;
import io.shardkeep.internal.Survey;
import io.shardkeep.internal.Timeline;
import io.shardkeep.schemas.internal.Format;
import io.shardkeep.schemas.internal.Home;
import io.shardkeep.schemas.internal.Manifest;
import io.shardkeep.schemas.internal.StripeIds;
import io.shardkeep.storage.internal.catalog.ArchiveState;
import io.shardkeep.storage.internal.catalog.Catalog;
import io.shardkeep.storage.internal.kafka.Cluster;
import io.shardkeep.testkit.EmbeddedCluster;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.kafka.common.TopicPartition;

/** Looks at the archive under test: what it says of itself, and what its topics really hold. */
final class Inspector implements AutoCloseable {
  private final EmbeddedCluster cluster;
  private final OpenArchive archive;

  Inspector(EmbeddedCluster cluster, String name) {
    this.cluster = cluster;
    Cluster kafka = new Cluster(Scene.patient(cluster));
    archive = new OpenArchive(kafka, Catalog.find(kafka, name).orElseThrow(), List.of());
  }

  /**
   * A moment at which the archive calls itself whole.
   *
   * @param brokers of each chunk's current home
   */
  record View(ArchiveState state, List<Manifest> manifests, List<Integer> brokers) {}

  /** Throws unless the offsets are archived, and all that was sealed by then is in full health. */
  View requireHealed(Map<TopicPartition, Long> ends, long sealedBy) {
    try (Survey survey = Survey.take(archive)) {
      assertThat(survey.allWritable()).as("every chunk can be written").isTrue();
      Coverage coverage = survey.snapshot().coverage();
      ends.forEach(
          (partition, end) ->
              assertThat(archived(coverage, partition))
                  .as("archived of %s", partition)
                  .isGreaterThanOrEqualTo(end));
      assertThat(coverage.ranges(Timeline::holes)).as("holes").isEmpty();
      List<StripeHealth> stripes = survey.tally(() -> new Stripes(new ArrayList<>())).all;
      stripes.removeIf(stripe -> StripeIds.time(stripe.manifest().stripe()) > sealedBy);
      assertThat(
              stripes.stream()
                  .filter(stripe -> !stripe.lost().isEmpty() || !stripe.misplaced().isEmpty())
                  .limit(3)
                  .map(
                      stripe ->
                          stripe.manifest().stripe()
                              + " lacks "
                              + stripe.lost()
                              + ", misplaced "
                              + stripe.misplaced()))
          .as("unhealed stripes")
          .isEmpty();
      ArchiveState state = survey.snapshot().state();
      return new View(
          state,
          stripes.stream().map(StripeHealth::manifest).toList(),
          state.currentHomes().stream()
              .map(home -> Integer.valueOf(Survey.site(home, survey.condition(home)).broker()))
              .toList());
    }
  }

  private record Stripes(List<StripeHealth> all) implements Consumer<StripeHealth> {
    @Override
    public void accept(StripeHealth stripe) {
      all.add(stripe);
    }
  }

  private static long archived(Coverage coverage, TopicPartition partition) {
    return coverage.generations().getOrDefault(partition.topic(), List.of()).stream()
        .flatMap(
            topic -> Stream.ofNullable(coverage.partitions(topic.id()).get(partition.partition())))
        .mapToLong(PartitionCoverage::end)
        .sum();
  }

  /** The chunks that the view calls sound, and whose topics hold something else or nothing. */
  List<String> untruths(View view) {
    Map<String, Integer> stored = new HashMap<>();
    Topics.read(
        cluster,
        view.state.currentHomes().stream().map(Home::name).toList(),
        record ->
            stored.put(
                record.topic() + "/" + record.partition() + "@" + record.offset(),
                Format.checksum(record.value(), 0, record.value().length - Integer.BYTES)));
    int alpha = archive.code().shape().alpha();
    List<String> wrong = new ArrayList<>();
    for (Manifest manifest : view.manifests) {
      for (Home home : view.state.currentHomes()) {
        for (int row = 0; row < alpha; row++) {
          String place =
              home.name()
                  + "/"
                  + row
                  + "@"
                  + manifest.chunks().get(home.chunk()).offsets().get(row);
          if (!Integer.valueOf(manifest.checksum(home.chunk() * alpha + row))
              .equals(stored.get(place))) {
            wrong.add(place + " of stripe " + manifest.stripe());
          }
        }
      }
    }
    return wrong;
  }

  /**
   * Verifies the small slice that holds a stripe, as the watch's scrub would when its turn came.
   */
  void scrub(UUID stripe) {
    int slices = 64;
    new Verifier(archive)
        .subset(Math.floorMod(stripe.getLeastSignificantBits(), slices) + 1, slices)
        .run();
  }

  @Override
  public void close() {
    archive.close();
  }
}
