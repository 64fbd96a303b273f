package io.shardkeep.schemas.registry;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * All that a schema's GUID is computed from, and its type.
 *
 * @param type {@code AVRO}, {@code PROTOBUF} or {@code JSON}
 * @param metadata the registry's JSON object, as text
 * @param ruleSet the registry's JSON object, as text
 */
public record SchemaContent(
    String type,
    String text,
    List<SchemaReference> references,
    @Nullable String metadata,
    @Nullable String ruleSet) {

  public SchemaContent {
    references = List.copyOf(references);
  }

  public static SchemaContent avro(String text, SchemaReference... references) {
    return new SchemaContent("AVRO", text, List.of(references), null, null);
  }
}
