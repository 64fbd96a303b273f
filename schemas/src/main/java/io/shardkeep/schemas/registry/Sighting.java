package io.shardkeep.schemas.registry;

/** A version, and when it was first seen in this state, in epoch milliseconds. */
record Sighting(SchemaVersion version, long seenAt) {}
