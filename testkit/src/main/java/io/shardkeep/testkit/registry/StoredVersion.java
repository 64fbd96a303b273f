package io.shardkeep.testkit.registry;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.List;
import java.util.UUID;

/** One row. The content has the fields schemaType, references, metadata, ruleSet and schema. */
record StoredVersion(String subject, int version, int id, ObjectNode content, boolean deleted) {

  static String contextOf(String subject) {
    return subject.startsWith(":.") ? subject.substring(0, subject.indexOf(':', 2) + 1) : "";
  }

  String context() {
    return contextOf(subject);
  }

  /** The server's own digest, except that metadata and rules are hashed as JSON text. */
  String guid() {
    try {
      MessageDigest md5 = MessageDigest.getInstance("MD5");
      md5.update(content.path("schema").asText().getBytes(UTF_8));
      for (JsonNode reference : content.path("references")) {
        md5.update(reference.path("name").asText().getBytes(UTF_8));
        md5.update(reference.path("subject").asText().getBytes(UTF_8));
        md5.update(
            ByteBuffer.allocate(Integer.BYTES).putInt(reference.path("version").asInt()).array());
      }
      for (String field : List.of("metadata", "ruleSet")) {
        if (content.has(field)) {
          md5.update(("\1" + content.path(field)).getBytes(UTF_8));
        }
      }
      ByteBuffer digest = ByteBuffer.wrap(md5.digest());
      return new UUID(digest.getLong(), digest.getLong()).toString();
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("Every JDK has MD5.", e);
    }
  }

  ObjectNode toJson() {
    return content
        .deepCopy()
        .put("subject", subject)
        .put("version", version)
        .put("id", id)
        .put("guid", guid())
        .put("deleted", deleted);
  }
}
