package io.shardkeep.schemas.registry;

import static io.shardkeep.schemas.registry.Samples.framed;
import static io.shardkeep.schemas.registry.Samples.json;
import static io.shardkeep.schemas.registry.Samples.schema;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.shardkeep.schemas.ShardkeepException;
import io.shardkeep.testkit.registry.RegistryStandIn;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.io.DecoderFactory;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class RegistrySnapshotTest {
  @AutoClose private final RegistryStandIn server = RegistryStandIn.start();
  private final SchemaRegistry registry = Samples.client(server);
  private final RegistryMirror mirror = new RegistryMirror(registry);
  private final List<RegistrySnapshot> stored = new ArrayList<>();

  /** Polls as an archiver does, with every increment passing through its bytes. */
  private RegistrySnapshot poll() {
    stored.add(
        RegistrySnapshot.fromBytes(mirror.changesSince(RegistrySnapshot.merge(stored)).toBytes()));
    return RegistrySnapshot.merge(stored);
  }

  private void fill() {
    server.register("address", schema("Address", "street"));
    registry.register("a-value", Samples.order(1));
    registry.register(
        ":.eu:b-value",
        new SchemaContent(
            "PROTOBUF",
            "message B {}",
            List.of(),
            "{\"properties\":{\"k\":\"é\"}}",
            "{\"domainRules\":[]}"));
    registry.softDelete(":.eu:b-value", 1);
    registry.setCompatibility("address", "FULL");
    registry.setCompatibility(":.eu:", "NONE");
  }

  @Test
  void keepsAllThatTheRegistryShows() {
    fill();
    RegistrySnapshot snapshot = poll();
    assertThat(snapshot.versions())
        .hasSize(3)
        .containsExactlyInAnyOrderElementsOf(registry.versions());
    assertThat(snapshot.versions())
        .filteredOn(SchemaVersion::deleted)
        .extracting(v -> v.content().metadata())
        .containsExactly("{\"properties\":{\"k\":\"é\"}}");
    assertThat(
            Stream.of("address", ":.eu:", "", "a-value")
                .map(scope -> snapshot.compatibility(scope).orElse("-")))
        .containsExactly("FULL", "NONE", "BACKWARD", "-");
    assertThat(mirror.changesSince(snapshot).isEmpty()).isTrue();
  }

  @Test
  void catchesUpAfterAnOutageWithOnlyWhatChanged() {
    fill();
    poll();
    server.setOutage(true);
    server.register("late", schema("Late"));
    server.call("DELETE", "/config/address", "");
    assertThatThrownBy(this::poll).isInstanceOf(ShardkeepException.class);
    server.setOutage(false);
    assertThat(poll().compatibility("address")).isEmpty();
    assertThat(stored.get(1).versions()).extracting(SchemaVersion::subject).containsExactly("late");
  }

  @Test
  void quietPollsCostFewRequestsAndStillReachEveryLevel() {
    IntStream.range(0, 60).forEach(i -> server.register("s" + i, schema("R" + i)));
    poll();
    IntStream.range(0, 60)
        .forEach(i -> server.call("PUT", "/config/s" + i, "{\"compatibility\":\"FULL\"}"));
    int before = server.requestCount();
    poll();
    assertThat(server.requestCount() - before).isLessThanOrEqualTo(28);
    poll();
    RegistrySnapshot third = poll();
    assertThat(IntStream.range(0, 60)).allMatch(i -> third.compatibility("s" + i).isPresent());
  }

  @Test
  void hardDeleteErasesNoSchema() {
    server.register("a-value", schema("A", "old"));
    poll();
    server.call("DELETE", "/subjects/a-value", "");
    server.call("DELETE", "/subjects/a-value?permanent=true", "");
    server.register("a-value", schema("A", "fresh"));
    RegistrySnapshot snapshot = poll();
    assertThat(json(snapshot, "a", framed(1))).isEqualTo("{\"old\":\"hi\"}");
    assertThat(json(snapshot, "a", framed(2))).isEqualTo("{\"fresh\":\"hi\"}");
  }

  @Test
  void idReusedByARebuiltRegistryIsAmbiguousEvenIfOnlyAReferenceDiffers() {
    fill();
    Instant first = Instant.ofEpochMilli(poll().history().log().get(0).seenAt());
    server.wipe();
    server.register("address", schema("Address", "city"));
    registry.register("a-value", Samples.order(1));
    RegistrySnapshot snapshot = RegistrySnapshot.fromBytes(poll().toBytes());
    assertThat(json(snapshot, "a", framed(2)))
        .startsWith("schema id 2 has meant both version 1 of subject a-value (seen " + first)
        .endsWith("; choose a time or a context");
    assertThat(json(snapshot.asOf(first), "a", framed(2)))
        .isEqualTo("{\"to\":{\"street\":\"hi\"}}");
    assertThat(json(snapshot.asOf(Instant.MAX), "a", framed(2)))
        .isEqualTo("{\"to\":{\"city\":\"hi\"}}");
    assertThat(snapshot.merge(stored.get(0)).versions()).isEqualTo(snapshot.versions());
    assertThat(mirror.changesSince(snapshot).isEmpty()).isTrue();
  }

  @Test
  void referenceSeenLateCompletesItsReferrer() {
    fill();
    var partial =
        RegistrySnapshot.of(
            registry.versions().stream().filter(v -> v.id() == 2).toList(), Map.of(), 0);
    assertThat(json(partial, "a", framed(2)))
        .endsWith("a schema that it refers to is not archived");
    stored.add(partial);
    assertThat(json(poll(), "a", framed(2))).isEqualTo("{\"to\":{\"street\":\"hi\"}}");
  }

  @Test
  void plainAvroReadsTheBytesWithTheShippedSchema() throws IOException {
    fill();
    try (InputStream file = getClass().getResourceAsStream("../registry-snapshot-1.avsc")) {
      var in = DecoderFactory.get().binaryDecoder(poll().toBytes(), null);
      GenericRecord read =
          new GenericDatumReader<GenericRecord>(new Schema.Parser().parse(file)).read(null, in);
      assertThat(in.isEnd()).isTrue();
      assertThat(read.toString())
          .contains(
              "\"formatVersion\": 1",
              "\"subject\": \"a-value\", \"version\": 1, \"id\": 2",
              "\"address\": \"FULL\"",
              "\"deleted\": true");
    }
  }

  @Test
  void damagedBytesGiveATypedErrorEvenBehindAMatchingChecksum() {
    fill();
    byte[] good = poll().toBytes();
    Random random = new Random(1);
    int refused = 0;
    for (int round = 0; round < 3000; round++) {
      byte[] bad = good.clone();
      int at = random.nextInt(bad.length);
      bad[at] = (byte) (bad[at] ^ (1 + random.nextInt(255)));
      assertThatThrownBy(() -> RegistrySnapshot.fromBytes(bad))
          .hasMessage("The archived schemas are damaged (the checksum is wrong); run verify.");
      try {
        RegistrySnapshot.fromBytes(withChecksum(bad));
      } catch (ShardkeepException e) {
        refused++;
      }
    }
    assertThat(refused).isPositive();
    good[0] = 4;
    assertThatThrownBy(() -> RegistrySnapshot.fromBytes(withChecksum(good)))
        .hasMessage(
            "The archived schemas have format version 2, and this Shardkeep reads 1; upgrade it.");
  }

  private static byte[] withChecksum(byte[] bytes) {
    CRC32C crc = new CRC32C();
    crc.update(bytes, 0, bytes.length - 4);
    ByteBuffer.wrap(bytes).putInt(bytes.length - 4, (int) crc.getValue());
    return bytes;
  }
}
