package io.shardkeep.schemas.registry;

import static io.shardkeep.schemas.registry.Samples.framed;
import static io.shardkeep.schemas.registry.Samples.json;
import static io.shardkeep.schemas.registry.Samples.schema;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.UUID;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.io.DecoderFactory;
import org.apache.avro.io.EncoderFactory;
import org.junit.jupiter.api.Test;

class RecordDecoderTest {
  private static final UUID GUID = new UUID(1, 2);
  private static final String EVERY_TYPE =
      """
      {"type":"record","name":"All","fields":[
        {"name":"b","type":"boolean"}, {"name":"i","type":"int"}, {"name":"l","type":"long"},
        {"name":"f","type":"float"}, {"name":"d","type":"double"}, {"name":"raw","type":"bytes"},
        {"name":"price","type":{"type":"bytes","logicalType":"decimal","precision":4,"scale":2}},
        {"name":"fix","type":{"type":"fixed","name":"F","size":1}},
        {"name":"e","type":{"type":"enum","name":"E","symbols":["X","Y"]}},
        {"name":"m","type":{"type":"map","values":{"type":"array","items":["null","string"]}}}]}
      """;

  private static SchemaVersion version(String subject, String text) {
    return new SchemaVersion(subject, 1, 1, GUID, SchemaContent.avro(text), false);
  }

  private static RegistrySnapshot only(String text) {
    return RegistrySnapshot.of(List.of(version("t-value", text)), Map.of(), 0);
  }

  private static byte[] withId(byte... body) {
    return new SchemaId.Numeric(1).frame(body);
  }

  private static byte[] everyType() throws IOException {
    Schema schema = new Schema.Parser().parse(EVERY_TYPE);
    String datum =
        """
        {"b":true,"i":-7,"l":-9223372036854775808,"f":1.5,"d":0.1,"raw":"ab","price":"\\u0004\\u00d2",
         "fix":"a","e":"Y","m":{"k":[null,{"string":"é\\n"}]}}
        """;
    var bytes = new ByteArrayOutputStream();
    var out = EncoderFactory.get().blockingBinaryEncoder(bytes, null);
    new GenericDatumWriter<>(schema)
        .write(
            new GenericDatumReader<>(schema)
                .read(null, DecoderFactory.get().jsonDecoder(schema, datum)),
            out);
    out.flush();
    return withId(bytes.toByteArray());
  }

  @Test
  void printsEveryTypeThatAvroWrites() throws IOException {
    assertThat(json(only(EVERY_TYPE), "t", everyType()))
        .isEqualTo(
            "{\"b\":true,\"i\":-7,\"l\":-9223372036854775808,\"f\":1.5,\"d\":0.1,\"raw\":\"YWI=\",\"price\":12.34,\"fix\":\"YQ==\",\"e\":\"Y\",\"m\":{\"k\":[null,\"é\\n\"]}}");
    assertThat(json(only("\"bytes\""), "t", withId((byte) 'a', (byte) 'b'))).isEqualTo("\"YWI=\"");
  }

  @Test
  void readsEitherFormInEitherPlace() {
    var decoder = new RecordDecoder(only(schema("R", "s")));
    var expected = new Decoded.Json("{\"s\":\"hi\"}", version("t-value", schema("R", "s")));
    for (SchemaId id : List.of(new SchemaId.Numeric(1), new SchemaId.Guid(GUID))) {
      assertThat(decoder.decode("t", RecordPart.VALUE, id.frame(Samples.HI), null))
          .isEqualTo(expected);
      assertThat(decoder.decode("t", RecordPart.KEY, Samples.HI, id.toBytes())).isEqualTo(expected);
    }
    assertThat(decoder.decode("t", RecordPart.VALUE, null, null)).isEqualTo(new Decoded.Unframed());
    assertThat(decoder.decode("t", RecordPart.VALUE, new byte[] {0, 1}, null))
        .isEqualTo(new Decoded.Unframed());
    assertThat(decoder.decode("t", RecordPart.VALUE, framed(9), null))
        .isEqualTo(new Decoded.Failed("schema id 9 is not archived"));
  }

  @Test
  void tellsContextsApartByTheTopicsSubject() {
    var schemas =
        RegistrySnapshot.of(
            List.of(
                version("a-value", schema("A", "a")), version(":.eu:b-value", schema("B", "b"))),
            Map.of(),
            0);
    assertThat(json(schemas, "b", framed(1))).isEqualTo("{\"b\":\"hi\"}");
    assertThat(json(schemas, "other", framed(1))).isEqualTo("{\"a\":\"hi\"}");
    assertThat(json(schemas.inContext(".eu"), "other", framed(1))).isEqualTo("{\"b\":\"hi\"}");
  }

  @Test
  void reportsWhatWouldExhaustMemoryOrStack() {
    byte[] huge = withId(HexFormat.of().parseHex("feffffffffffffff7f"));
    assertThat(json(only("\"string\""), "t", huge)).endsWith("the data ends early");
    assertThat(json(only("{\"type\":\"array\",\"items\":\"null\"}"), "t", huge))
        .contains("its JSON is longer than");
    String endless =
        "{\"type\":\"record\",\"name\":\"R\",\"fields\":[{\"name\":\"r\",\"type\":\"R\"}]}";
    assertThat(json(only(endless), "t", withId())).endsWith("it nests deeper than 256 levels");
    assertThat(json(only("{"), "t", withId())).contains("the schema does not parse");
    assertThat(json(only("\"int\""), "t", withId((byte) 2, (byte) 2)))
        .endsWith("1 bytes are left over");
  }

  @Test
  void mutatedRecordsGiveJsonOrAReason() throws IOException {
    RegistrySnapshot schemas = only(EVERY_TYPE);
    byte[] good = everyType();
    Random random = new Random(2);
    for (int round = 0; round < 5000; round++) {
      byte[] bad = Arrays.copyOf(good, good.length - random.nextInt(2));
      bad[5 + random.nextInt(bad.length - 5)] = (byte) random.nextInt();
      if (Samples.decode(schemas, "t", bad) instanceof Decoded.Json decoded) {
        assertThat(new ObjectMapper().readTree(decoded.json()).size()).isEqualTo(10);
      } else {
        assertThat(json(schemas, "t", bad)).startsWith("not readable with schema id 1: ");
      }
    }
  }

  @Test
  void readsProtobufMessageIndexes() {
    assertThat(Framing.readMessageIndexes(ByteBuffer.wrap(new byte[] {0, 9}))).contains(List.of(0));
    assertThat(Framing.readMessageIndexes(ByteBuffer.wrap(new byte[] {4, 2, 6})))
        .contains(List.of(1, 3));
    assertThat(Framing.readMessageIndexes(ByteBuffer.wrap(new byte[] {4, 2}))).isEmpty();
  }
}
