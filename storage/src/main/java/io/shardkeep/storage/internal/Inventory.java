package io.shardkeep.storage.internal;

/** What a volume held at one moment. It takes a few bytes per stripe at most. */
@FunctionalInterface
public interface Inventory {
  /** False if the chunk is surely gone, in whole or in part. */
  boolean holds(ChunkAddress address);
}
