package io.shardkeep.schemas.registry;

import static io.shardkeep.schemas.registry.RecordPart.KEY;
import static io.shardkeep.schemas.registry.RecordPart.VALUE;
import static io.shardkeep.schemas.registry.Samples.HI;
import static io.shardkeep.schemas.registry.Samples.framed;
import static io.shardkeep.schemas.registry.Samples.json;
import static io.shardkeep.schemas.registry.Samples.schema;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class NewIdsTest extends ImportFixture {
  @BeforeEach
  void takeTheLowIds() {
    IntStream.range(0, 10).forEach(i -> targetServer.register("theirs" + i, schema("T" + i)));
  }

  private SchemaImport plan(SchemaUsage usage) {
    return SchemaImport.plan(usage, target, SchemaImport.Ids.REMAP);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void rewrittenRecordsDecodeWithTheTargetsSchemas(boolean targetWithoutGuids) {
    if (targetWithoutGuids) {
      targetServer.actAsOldServer();
    }
    byte[] guid = new SchemaId.Guid(order.guid()).toBytes();
    SchemaUsage usage = usage("copy", framed(3));
    usage.observe("orders", VALUE, HI, guid);
    IdRewriter rewriter = plan(usage).apply();

    RegistrySnapshot restored = RegistrySnapshot.take(target);
    assertThat(rewriter.payload("orders", VALUE, framed(3), null)).isEqualTo(framed(12));
    assertThat(json(restored, "copy", framed(12))).isEqualTo("{\"to\":{\"city\":\"hi\"}}");
    byte[] header = rewriter.header("orders", VALUE.headerName(), guid);
    assertThat(new RecordDecoder(restored).decode("copy", VALUE, HI, header))
        .isEqualTo(Samples.decode(restored, "copy", framed(12)));
    assertThat(rewriter.payload("orders", VALUE, framed(3), guid)).isEqualTo(framed(3));
    assertThat(rewriter.header("orders", "mine", guid)).isSameAs(guid);
    assertThat(rewriter.payload("orders", VALUE, null, null)).isNull();

    List<String> writes = writes();
    assertThat(plan(usage).apply().mapping("orders", VALUE))
        .hasSize(2)
        .isEqualTo(rewriter.mapping("orders", VALUE));
    assertThat(writes()).isEqualTo(writes);
  }

  @Test
  void registersAHistoryThatTheTargetsLevelWouldRefuse() {
    source.setCompatibility("orders-value", "NONE");
    sourceServer.register("orders-value", schema("Different", "d"));
    source.setCompatibility("orders-value", null);
    plan(usage("orders")).apply();
    assertThat(targetRows()).contains("orders-value v1 #12", "orders-value v2 #13");
    assertThat(target.compatibility("orders-value", false)).isEmpty();
  }

  @Test
  void refusesToBreakASubjectThatOthersUse() {
    sourceServer.register("orders-key", schema("Key", "k"));
    targetServer.register("orders-key", schema("Theirs", "t"));
    assertThat(plan(usage("orders")).conflicts())
        .containsExactly(
            "The archived version 1 of subject orders-key is incompatible with the target's subject orders-key; rename the topic, or set that subject's compatibility to NONE.");
    assertThat(writes()).isEmpty();
  }

  @Test
  void usesASoftDeletedTwinRatherThanErasingIt() {
    targetServer.register("address", schema("Address", "city"));
    targetServer.call("DELETE", "/subjects/address", "");
    plan(usage("orders")).apply();
    assertThat(targetRows()).startsWith("address v1 #11 deleted", "orders-value v1 #12");
  }

  @Test
  void leavesLongKeysThatLookLikeIdsAlone() {
    SchemaUsage usage = usage("orders", framed(3));
    List<byte[]> keys =
        IntStream.range(0, 20)
            .mapToObj(i -> ByteBuffer.allocate(8).putLong(0x1_00_6869L + ((long) i << 16)).array())
            .toList();
    assertThat(keys).contains(framed(1));
    keys.forEach(key -> usage.observe("orders", KEY, key, null));
    SchemaImport plan = plan(usage);
    IdRewriter rewriter = plan.apply();
    assertThat(keys)
        .allSatisfy(key -> assertThat(rewriter.payload("orders", KEY, key, null)).isSameAs(key));
    assertThat(plan.notes())
        .containsExactly(
            "Only 1 of 20 keys of topic orders fit a schema of another subject; they count as plain bytes and stay as they are.");
  }

  @Test
  void followsRecordNameSubjectsAndKeepsProtobufIndexes() {
    int id =
        source
            .register(
                "orders-shop.Refund",
                new SchemaContent("PROTOBUF", "message Refund {}", List.of(), null, null))
            .id();
    byte[] indexesAndMessage = {4, 2, 0, 8, 1};
    byte[] value = new SchemaId.Numeric(id).frame(indexesAndMessage);
    IdRewriter rewriter = plan(usage("copy", value)).apply();
    assertThat(targetRows()).contains("copy-shop.Refund v1 #12");
    assertThat(rewriter.payload("orders", VALUE, value, null))
        .isEqualTo(new SchemaId.Numeric(12).frame(indexesAndMessage));
  }

  @Test
  void refusesToPassOnAnIdThatPlanningDidNotSee() {
    IdRewriter rewriter = plan(usage("orders")).apply();
    assertThatThrownBy(() -> rewriter.payload("orders", VALUE, framed(3), null))
        .hasMessage(
            "A record of topic orders has schema id 3, which was not seen when the schemas were imported; restore again.");
  }
}
