package io.shardkeep.internal;

import java.time.Duration;

/** Holds callers to a number of bytes per second; 0 is no limit. Thread-safe. */
public final class Throttle {
  private final long bytesPerSecond;
  private long freeAt = System.nanoTime();

  public Throttle(long bytesPerSecond) {
    this.bytesPerSecond = bytesPerSecond;
  }

  /** Waits for the time that these bytes take. Idle time earns a tenth of a second at most. */
  public void pass(long bytes) {
    if (bytesPerSecond > 0) {
      Threads.pause(reserve(bytes));
    }
  }

  private synchronized Duration reserve(long bytes) {
    long now = System.nanoTime();
    freeAt = now + Math.max(freeAt - now, -100_000_000L) + (long) (bytes * 1e9 / bytesPerSecond);
    return Duration.ofNanos(Math.max(0, freeAt - now));
  }
}
