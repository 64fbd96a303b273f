package io.shardkeep.benchmarks.pipeline;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Seconds until the first record moved, and from then until the last was safe. */
record Timing(double startUp, double work) {
  /** Times a piece of work that calls its argument when records begin to move. */
  static Timing of(Consumer<Runnable> work) {
    long start = System.nanoTime();
    AtomicReference<@Nullable Long> moving = new AtomicReference<>();
    work.accept(
        () -> {
          if (moving.get() == null) {
            moving.compareAndSet(null, System.nanoTime());
          }
        });
    long first = Objects.requireNonNullElse(moving.get(), start);
    return new Timing((first - start) / 1e9, (System.nanoTime() - first) / 1e9);
  }

  static Timing median(List<Timing> timings) {
    return new Timing(
        median(timings.stream().mapToDouble(Timing::startUp).toArray()),
        median(timings.stream().mapToDouble(Timing::work).toArray()));
  }

  private static double median(double[] values) {
    Arrays.sort(values);
    return (values[values.length / 2] + values[(values.length - 1) / 2]) / 2;
  }

  double total() {
    return startUp + work;
  }
}
