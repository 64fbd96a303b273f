package io.shardkeep.storage.internal;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/** Threads and deadlines for calls that may never return. */
public final class Background {
  private static final ScheduledThreadPoolExecutor TIMER =
      new ScheduledThreadPoolExecutor(1, daemons("deadlines"));

  static {
    TIMER.setRemoveOnCancelPolicy(true);
  }

  private Background() {}

  /** Threads that never keep the process alive. */
  public static ThreadFactory daemons(String name) {
    return task -> {
      Thread thread = new Thread(task, "shardkeep-" + name);
      thread.setDaemon(true);
      return thread;
    };
  }

  /** A queue served in order by up to this many threads, which end when idle. */
  public static ExecutorService pool(String name, int threads) {
    ThreadPoolExecutor pool =
        new ThreadPoolExecutor(
            threads, threads, 1, TimeUnit.MINUTES, new LinkedBlockingQueue<>(), daemons(name));
    pool.allowCoreThreadTimeOut(true);
    return pool;
  }

  /** A future that fails by itself if nothing completes it in time. */
  @SuppressWarnings("FutureReturnValueIgnored") // The dependent stage only cancels the alarm.
  public static <T> CompletableFuture<T> within(Duration limit, Supplier<StoreException> late) {
    CompletableFuture<T> result = new CompletableFuture<>();
    Future<?> alarm =
        TIMER.schedule(
            () -> result.completeExceptionally(late.get()), limit.toNanos(), TimeUnit.NANOSECONDS);
    result.whenComplete((value, failure) -> alarm.cancel(false));
    return result;
  }
}
