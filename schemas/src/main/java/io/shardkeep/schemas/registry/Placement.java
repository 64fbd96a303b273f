package io.shardkeep.schemas.registry;

/** An archived schema and the subject that it gets in the target. */
record Placement(ArchivedSchema schema, String subject) {

  /**
   * A schema whose slot was filled again goes to a subject of its own, so that its id resolves but
   * it is nobody's latest version.
   */
  static Placement of(ArchivedSchema schema, String subject, SchemaHistory history) {
    return new Placement(
        schema,
        history.isCurrent(schema) ? subject : subject + ".replaced-" + schema.version().id());
  }

  SchemaVersion archived() {
    return schema.version();
  }

  Slot slot() {
    return new Slot(subject, archived().version());
  }
}
