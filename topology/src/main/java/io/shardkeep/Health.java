package io.shardkeep;

/** Whether all data is there, with all its redundancy. */
public enum Health {
  WHOLE,
  /** Chunks are lost, and repair can rebuild them. */
  DEGRADED,
  /** Some data cannot be recovered from the chunks that can be read now. */
  UNRECOVERABLE
}
