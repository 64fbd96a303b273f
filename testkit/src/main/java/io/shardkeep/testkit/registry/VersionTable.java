package io.shardkeep.testkit.registry;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;

/** All rows, in the server's order, and the ways to find and delete them. */
final class VersionTable {
  private final NavigableMap<String, NavigableMap<Integer, StoredVersion>> subjects =
      new TreeMap<>(
          Comparator.comparing(StoredVersion::contextOf).thenComparing(Comparator.naturalOrder()));

  Stream<StoredVersion> all(boolean deletedToo) {
    return subjects.values().stream()
        .flatMap(versions -> versions.values().stream())
        .filter(row -> deletedToo || !row.deleted());
  }

  List<StoredVersion> of(String subject, boolean deletedToo) {
    return subjects.getOrDefault(subject, Collections.emptyNavigableMap()).values().stream()
        .filter(row -> deletedToo || !row.deleted())
        .toList();
  }

  List<StoredVersion> ofExisting(String subject, boolean deletedToo) {
    List<StoredVersion> rows = of(subject, deletedToo);
    if (rows.isEmpty()) {
      throw new Refusal(40401, "Subject '" + subject + "' not found.");
    }
    return rows;
  }

  StoredVersion get(String subject, String version, boolean deletedToo) {
    List<StoredVersion> rows = ofExisting(subject, deletedToo);
    if (version.equals("latest") || version.equals("-1")) {
      return rows.get(rows.size() - 1);
    }
    if (!version.matches("[1-9]\\d{0,8}")) {
      throw new Refusal(42202, "The version '" + version + "' is not valid.");
    }
    return rows.stream()
        .filter(row -> row.version() == Integer.parseInt(version))
        .findFirst()
        .orElseThrow(() -> new Refusal(40402, "Version " + version + " not found."));
  }

  /** Prefers a row of the subject; a subject without a context is sought in every context. */
  StoredVersion byId(int id, String subject) {
    String context = StoredVersion.contextOf(subject);
    List<StoredVersion> rows = all(true).filter(row -> row.id() == id).toList();
    return rows.stream()
        .filter(
            row ->
                row.subject().equals(subject)
                    || (context.isEmpty() && row.subject().equals(row.context() + subject)))
        .findFirst()
        .or(() -> rows.stream().filter(row -> row.context().equals(context)).findFirst())
        .orElseThrow(() -> new Refusal(40403, "Schema " + id + " not found"));
  }

  Optional<StoredVersion> referenced(String parent, JsonNode reference) {
    String subject = reference.path("subject").asText();
    return of(subject.startsWith(":.") ? subject : StoredVersion.contextOf(parent) + subject, true)
        .stream()
        .filter(row -> row.version() == reference.path("version").asInt())
        .findFirst();
  }

  boolean isReferenced(StoredVersion row, boolean byDeletedToo) {
    return all(byDeletedToo)
        .anyMatch(
            other ->
                other
                    .content()
                    .path("references")
                    .valueStream()
                    .anyMatch(
                        reference ->
                            referenced(other.subject(), reference).equals(Optional.of(row))));
  }

  void put(StoredVersion row) {
    subjects.computeIfAbsent(row.subject(), unused -> new TreeMap<>()).put(row.version(), row);
  }

  void erase(StoredVersion row) {
    requireNonNull(subjects.get(row.subject())).remove(row.version());
  }

  void delete(List<StoredVersion> rows, boolean permanent) {
    if (rows.stream().anyMatch(row -> isReferenced(row, permanent))) {
      throw new Refusal(42206, "One or more references exist to the schema");
    }
    for (StoredVersion row : rows) {
      if (permanent) {
        erase(row);
      } else {
        put(new StoredVersion(row.subject(), row.version(), row.id(), row.content(), true));
      }
    }
  }
}
