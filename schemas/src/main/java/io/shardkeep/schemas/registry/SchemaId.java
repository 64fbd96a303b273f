package io.shardkeep.schemas.registry;

import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.UUID;

/** How a record names its schema. Either form may stand in a payload's prefix or in a header. */
public sealed interface SchemaId {

  /** The magic byte and the id. A Protobuf message's indexes follow them. */
  byte[] toBytes();

  /** Reads the id at the start of the bytes, if they have the shape of one. */
  static Optional<SchemaId> read(byte[] bytes) {
    ByteBuffer in = ByteBuffer.wrap(bytes);
    if (bytes.length >= 5 && bytes[0] == 0) {
      return Optional.of(new Numeric(in.getInt(1)));
    }
    if (bytes.length >= 17 && bytes[0] == 1) {
      return Optional.of(new Guid(new UUID(in.getLong(1), in.getLong(9))));
    }
    return Optional.empty();
  }

  /** This id followed by the body: a payload in the prefix framing. */
  default byte[] frame(byte[] body) {
    byte[] prefix = toBytes();
    return ByteBuffer.allocate(prefix.length + body.length).put(prefix).put(body).array();
  }

  /** Byte 0, then the id in four bytes, big-endian. */
  record Numeric(int id) implements SchemaId {
    @Override
    public byte[] toBytes() {
      return ByteBuffer.allocate(5).put((byte) 0).putInt(id).array();
    }

    @Override
    public String toString() {
      return "id " + id;
    }
  }

  /** Byte 1, then the GUID in sixteen bytes, big-endian. */
  record Guid(UUID guid) implements SchemaId {
    @Override
    public byte[] toBytes() {
      return ByteBuffer.allocate(17)
          .put((byte) 1)
          .putLong(guid.getMostSignificantBits())
          .putLong(guid.getLeastSignificantBits())
          .array();
    }

    @Override
    public String toString() {
      return "GUID " + guid;
    }
  }
}
