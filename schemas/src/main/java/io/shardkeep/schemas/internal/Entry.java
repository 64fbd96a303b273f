package io.shardkeep.schemas.internal;

/** Something that the catalog holds. The last entry under a key stands. */
public sealed interface Entry
    permits Description, Home, DataKey, PruneMark, Manifest, Damage, Report {
  String key();
}
