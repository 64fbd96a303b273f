package io.shardkeep;

/** Hears how far long work has come. Calls come from one thread at a time. */
@FunctionalInterface
public interface Progress {
  Progress NONE = (phase, done, total) -> {};

  /** Amounts are bytes of stripes. A phase, such as "Restoring", starts again from zero. */
  void update(String phase, long done, long total);
}
