package io.shardkeep.testkit;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;

/** Blocking on conditions, futures and threads, with one generous limit. */
final class Waiting {
  static final Duration LIMIT = Duration.ofMinutes(3);

  private Waiting() {}

  static void until(String what, BooleanSupplier condition) {
    long start = System.nanoTime();
    while (!condition.getAsBoolean()) {
      if (System.nanoTime() - start > LIMIT.toNanos()) {
        throw new IllegalStateException("Gave up waiting for " + what + ".");
      }
      try {
        Thread.sleep(20);
      } catch (InterruptedException e) {
        throw interrupted(what, e);
      }
    }
  }

  static <T> T on(String what, Future<T> future) {
    try {
      return future.get(LIMIT.toSeconds(), TimeUnit.SECONDS);
    } catch (ExecutionException e) {
      if (e.getCause() instanceof RuntimeException cause) {
        throw cause;
      }
      throw new IllegalStateException("Failed while waiting for " + what + ": " + e.getCause(), e);
    } catch (TimeoutException e) {
      throw new IllegalStateException("Gave up waiting for " + what + ".", e);
    } catch (InterruptedException e) {
      throw interrupted(what, e);
    }
  }

  /** Runs each task in a new thread, and returns or fails only when all have ended. */
  static void inParallel(String what, Stream<Runnable> tasks) {
    var running =
        tasks.map(
            task ->
                CompletableFuture.runAsync(task, work -> new Thread(work, "testkit-node").start()));
    on(what, CompletableFuture.allOf(running.toArray(CompletableFuture<?>[]::new)));
  }

  private static IllegalStateException interrupted(String what, InterruptedException cause) {
    Thread.currentThread().interrupt();
    return new IllegalStateException("Interrupted while waiting for " + what + ".", cause);
  }
}
