package io.shardkeep.schemas.registry;

/** A subject's version number. A hard delete or a rebuilt registry can fill it a second time. */
record Slot(String subject, int version) {
  static Slot of(SchemaVersion version) {
    return new Slot(version.subject(), version.version());
  }

  static Slot of(String parent, SchemaReference reference) {
    return new Slot(Subjects.resolve(parent, reference), reference.version());
  }

  @Override
  public String toString() {
    return "version " + version + " of subject " + subject;
  }
}
