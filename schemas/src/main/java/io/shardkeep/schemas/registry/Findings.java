package io.shardkeep.schemas.registry;

import java.util.LinkedHashSet;
import java.util.Set;

/** What planning an import has to tell the user, each as one line. */
record Findings(SchemaImport.Ids ids, Set<String> conflicts, Set<String> notes) {
  Findings(SchemaImport.Ids ids) {
    this(ids, new LinkedHashSet<>(), new LinkedHashSet<>());
  }

  void conflict(String line) {
    conflicts.add(Subjects.printable(line));
  }

  /** One number cannot be rewritten to a different new id for each context; a GUID can. */
  void conflictIfRenumbering(String line, SchemaId id) {
    if (ids == SchemaImport.Ids.REMAP && id instanceof SchemaId.Numeric) {
      conflict(line);
    }
  }

  void note(String line) {
    notes.add(Subjects.printable(line));
  }
}
