package io.shardkeep.schemas.registry;

import static io.shardkeep.schemas.registry.RecordPart.VALUE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.shardkeep.testkit.registry.RegistryStandIn;
import java.io.Writer;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Needs Node, and -Dpeer.modules naming a node_modules with @confluentinc/schemaregistry. */
@EnabledIfSystemProperty(named = "peer.modules", matches = ".+")
class ConfluentPeerTest {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final List<String> ORDERS =
      List.of("{\"n\":0,\"to\":{\"city\":\"Tromsø\"}}", "{\"n\":1,\"to\":{\"city\":\"Tromsø\"}}");

  @AutoClose private final RegistryStandIn source = RegistryStandIn.start();
  @AutoClose private final RegistryStandIn target = RegistryStandIn.start();

  @ParameterizedTest
  @EnumSource
  void confluentsClientReadsItsRecordsAfterAnImport(SchemaImport.Ids ids) throws Exception {
    List<JsonNode> records = new ArrayList<>();
    for (String line : peer("write", source, "orders", "")) {
      records.add(JSON.readTree(line));
    }
    assertThat(records).extracting(record -> record.has("header")).containsExactly(false, true);
    var snapshot =
        RegistrySnapshot.fromBytes(RegistrySnapshot.take(Samples.client(source)).toBytes());
    source.setOutage(true);

    var usage = new SchemaUsage(snapshot, Map.of("orders", "copy"));
    for (int i = 0; i < records.size(); i++) {
      byte[] value = bytes(records.get(i), "value");
      byte[] header = bytes(records.get(i), "header");
      usage.observe("orders", VALUE, value, header);
      assertThat(
              ((Decoded.Json) new RecordDecoder(snapshot).decode("orders", VALUE, value, header))
                  .json())
          .isEqualTo(ORDERS.get(i));
    }
    if (ids == SchemaImport.Ids.REMAP) {
      // Takes the source's ids, and the version that its reference names, so that the GUID moves
      // too.
      target.register("taken", "\"int\"");
      target.register("address", Samples.schema("Address", "city", "street"));
    }
    IdRewriter rewriter = SchemaImport.plan(usage, Samples.client(target), ids).apply();
    assertThat(rewriter.mapping("orders", VALUE))
        .hasSize(ids == SchemaImport.Ids.REMAP ? 2 : 0)
        .allSatisfy((from, to) -> assertThat(to).isNotEqualTo(from));

    StringBuilder restored = new StringBuilder();
    for (JsonNode record : records) {
      byte[] header = bytes(record, "header");
      restored
          .append(
              JSON.createObjectNode()
                  .put("value", rewriter.payload("orders", VALUE, bytes(record, "value"), header))
                  .put("header", rewriter.header("orders", VALUE.headerName(), header)))
          .append('\n');
    }
    assertThat(peer("read", target, "copy", restored.toString())).isEqualTo(ORDERS);
  }

  private static byte[] bytes(JsonNode record, String field) {
    return record.has(field) ? Base64.getDecoder().decode(record.path(field).asText()) : null;
  }

  private static List<String> peer(
      String action, RegistryStandIn registry, String topic, String input) throws Exception {
    var command =
        new ProcessBuilder("node", "src/test/node/peer.js", action, registry.url(), topic);
    command.environment().put("NODE_PATH", System.getProperty("peer.modules"));
    Process node = command.start();
    try (Writer in = node.outputWriter(UTF_8)) {
      in.write(input);
    }
    List<String> output = node.inputReader(UTF_8).lines().toList();
    String errors = new String(node.getErrorStream().readAllBytes(), UTF_8);
    assertThat(node.waitFor()).as(errors).isZero();
    return output;
  }
}
