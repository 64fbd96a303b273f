package io.shardkeep.testkit.registry;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.apache.avro.Schema;
import org.apache.avro.SchemaCompatibility;

/** Validation and compatibility. Only Avro is understood; other types are taken as they come. */
record SchemaRules(VersionTable table) {

  /** The content of a request as it would be stored. */
  ObjectNode canonical(String subject, JsonNode request) {
    String type = request.path("schemaType").asText("AVRO");
    if (request.path("schema").asText("").isBlank()
        || !Set.of("AVRO", "PROTOBUF", "JSON").contains(type)) {
      throw new Refusal(42201, "Invalid schema");
    }
    ObjectNode content =
        JsonNodeFactory.instance
            .objectNode()
            .put("schemaType", type)
            .put("schema", request.path("schema").asText());
    for (String field : List.of("references", "metadata", "ruleSet")) {
      if (!request.path(field).isEmpty()) {
        content.set(field, request.path(field));
      }
    }
    List<StoredVersion> needed = references(subject, content);
    if (type.equals("AVRO")) {
      Schema parsed = parse(subject, content);
      // A schema with references keeps its text, which names them without defining them.
      if (needed.isEmpty()) {
        content.put("schema", parsed.toString());
      }
    }
    return content;
  }

  boolean isCompatible(String level, String subject, ObjectNode content) {
    List<StoredVersion> earlier = table.of(subject, false);
    if (level.equals("NONE") || earlier.isEmpty()) {
      return true;
    }
    for (StoredVersion old :
        level.endsWith("_TRANSITIVE")
            ? earlier
            : earlier.subList(earlier.size() - 1, earlier.size())) {
      if (!old.content().path("schemaType").equals(content.path("schemaType"))) {
        return false;
      }
      if (content.path("schemaType").asText().equals("AVRO")) {
        Schema before = parse(subject, old.content());
        Schema after = parse(subject, content);
        if ((!level.startsWith("FORWARD") && !reads(after, before))
            || (!level.startsWith("BACKWARD") && !reads(before, after))) {
          return false;
        }
      }
    }
    return true;
  }

  private static boolean reads(Schema reader, Schema writer) {
    return SchemaCompatibility.checkReaderWriterCompatibility(reader, writer).getType()
        == SchemaCompatibility.SchemaCompatibilityType.COMPATIBLE;
  }

  private Schema parse(String subject, ObjectNode content) {
    try {
      var parser = new Schema.Parser().setValidateDefaults(false);
      references(subject, content)
          .forEach(row -> parser.parse(row.content().path("schema").asText()));
      return parser.parse(content.path("schema").asText());
    } catch (RuntimeException e) {
      throw new Refusal(42201, "Invalid schema: " + e.getMessage());
    }
  }

  private List<StoredVersion> references(String subject, ObjectNode content) {
    Set<StoredVersion> rows = new LinkedHashSet<>();
    for (JsonNode reference : content.path("references")) {
      StoredVersion row =
          table
              .referenced(subject, reference)
              .orElseThrow(
                  () -> new Refusal(42201, "Invalid schema: no schema for reference " + reference));
      rows.addAll(references(row.subject(), row.content()));
      rows.add(row);
    }
    return List.copyOf(rows);
  }
}
