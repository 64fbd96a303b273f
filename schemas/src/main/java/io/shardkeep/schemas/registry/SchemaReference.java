package io.shardkeep.schemas.registry;

/** A schema's use of another. A subject without a context is in the referring schema's context. */
public record SchemaReference(String name, String subject, int version) {}
