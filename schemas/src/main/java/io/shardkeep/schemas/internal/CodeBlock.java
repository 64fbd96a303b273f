package io.shardkeep.schemas.internal;

/** Adjacent chunks that are transformed together. */
public record CodeBlock(int width, int layer) {}
