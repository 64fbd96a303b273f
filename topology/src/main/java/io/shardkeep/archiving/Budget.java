package io.shardkeep.archiving;

import io.shardkeep.internal.Deadline;
import java.time.Duration;
import org.apache.kafka.common.errors.InterruptException;

/** The one cap on the bytes of records between fetch and commit, over all threads. */
final class Budget {
  private final long limit;
  private long used;

  Budget(long limit) {
    this.limit = limit;
  }

  synchronized void take(long bytes) {
    used += bytes;
  }

  synchronized void release(long bytes) {
    used -= bytes;
    notifyAll();
  }

  synchronized long used() {
    return used;
  }

  synchronized boolean awaitRoom(Duration time) {
    Deadline deadline = Deadline.in(time);
    try {
      while (used >= limit && !deadline.passed()) {
        wait(Math.max(1, deadline.left().toMillis()));
      }
    } catch (InterruptedException e) {
      throw new InterruptException(e);
    }
    return used < limit;
  }
}
