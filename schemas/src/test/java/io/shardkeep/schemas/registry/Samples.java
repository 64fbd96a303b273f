package io.shardkeep.schemas.registry;

import io.shardkeep.testkit.registry.RegistryStandIn;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Collectors;

/** Small schemas, and data that fits them. */
final class Samples {
  /** The string "hi": a datum of any {@link #schema} with one field. */
  static final byte[] HI = {4, 'h', 'i'};

  private Samples() {}

  /** A record of string fields. */
  static String schema(String name, String... fields) {
    return "{\"type\":\"record\",\"name\":\""
        + name
        + "\",\"fields\":["
        + Arrays.stream(fields)
            .map(field -> "{\"name\":\"" + field + "\",\"type\":\"string\"}")
            .collect(Collectors.joining(","))
        + "]}";
  }

  /** An Order whose one field is the Address in a version of subject address. */
  static SchemaContent order(int addressVersion) {
    return SchemaContent.avro(
        "{\"type\":\"record\",\"name\":\"Order\",\"fields\":[{\"name\":\"to\",\"type\":\"Address\"}]}",
        new SchemaReference("Address", "address", addressVersion));
  }

  static byte[] framed(int id) {
    return new SchemaId.Numeric(id).frame(HI);
  }

  static SchemaRegistry client(RegistryStandIn server, String... properties) {
    Map<String, String> config =
        new HashMap<>(Map.of("schema.registry.url", server.url(), "retries.wait.ms", "1"));
    for (int i = 0; i < properties.length; i += 2) {
      config.put(properties[i], properties[i + 1]);
    }
    return SchemaRegistry.connect(config);
  }

  static Decoded decode(RegistrySnapshot schemas, String topic, byte[] value) {
    return new RecordDecoder(schemas).decode(topic, RecordPart.VALUE, value, null);
  }

  /** The JSON, or the reason why there is none. */
  static String json(RegistrySnapshot schemas, String topic, byte[] value) {
    Decoded decoded = decode(schemas, topic, value);
    return decoded instanceof Decoded.Json ok ? ok.json() : ((Decoded.Failed) decoded).reason();
  }
}
