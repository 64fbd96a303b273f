package io.shardkeep.restore;

import io.shardkeep.ArchivedRecord;
import io.shardkeep.schemas.registry.Decoded;

/** An archived record, and what its schemas make of its key and value. */
public record DecodedRecord(ArchivedRecord raw, Decoded key, Decoded value) {}
