package io.shardkeep.schemas.registry;

/** The outcome of decoding a key or value. */
public sealed interface Decoded {

  /** The datum as one line of JSON, and the schema that it was written with. */
  record Json(String json, SchemaVersion schema) implements Decoded {}

  /** The bytes are null, or name no schema. */
  record Unframed() implements Decoded {}

  /** The bytes seem to name a schema, but cannot be read with it. */
  record Failed(String reason) implements Decoded {}
}
