package io.shardkeep.internal;

import java.time.Duration;
import java.util.concurrent.TimeUnit;

/** A moment on the monotonic clock. */
public record Deadline(long nanos) {
  public static Deadline in(Duration time) {
    return new Deadline(
        System.nanoTime() + Math.min(TimeUnit.NANOSECONDS.convert(time), Long.MAX_VALUE / 4));
  }

  public static Deadline now() {
    return in(Duration.ZERO);
  }

  public boolean passed() {
    return System.nanoTime() - nanos >= 0;
  }

  public Duration left() {
    return Duration.ofNanos(Math.max(0, nanos - System.nanoTime()));
  }
}
