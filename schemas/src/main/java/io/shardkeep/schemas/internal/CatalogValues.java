package io.shardkeep.schemas.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * The value of a catalog record: five bytes, then a {@code CatalogEntry}. The five are {@code
 * SKCAT}, or Confluent's zero byte and schema id; a reader needs no registry for either.
 */
public final class CatalogValues {
  /** The description's property that holds the registered id of {@code CatalogEntry}. */
  public static final String SCHEMA_ID = "catalog.schema.id";

  private static final byte[] MAGIC = "SKCAT".getBytes(UTF_8);
  private static final AvroType<CatalogEntry> TYPE = new AvroType<>(CatalogEntry.class);

  private CatalogValues() {}

  public static byte[] encode(Entry entry, Description description) {
    String id = description.properties().get(SCHEMA_ID);
    byte[] prefix =
        id == null
            ? MAGIC
            : ByteBuffer.allocate(MAGIC.length).put((byte) 0).putInt(Integer.parseInt(id)).array();
    return TYPE.encode(prefix, new CatalogEntry(Format.VERSION, entry));
  }

  public static Entry decode(byte[] value) {
    int start = MAGIC.length;
    Format.require(
        value.length > start && (value[0] == 0 || Arrays.equals(value, 0, start, MAGIC, 0, start)),
        "magic bytes");
    // Versions below 64 take one byte as an Avro int.
    Format.require(value[start] % 2 == 0, "format version");
    Format.requireVersion(value[start] / 2);
    return TYPE.decode(value, start, value.length).entry();
  }
}
