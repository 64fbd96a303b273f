package io.shardkeep.benchmarks.pipeline;

import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Seconds until the first record moved, and from then until the last was safe; and the processor
 * seconds that this JVM and the brokers' spent on both.
 */
record Timing(double startUp, double work, double ownCpu, double brokerCpu) {
  /** Times a piece of work that calls its argument when records begin to move. */
  static Timing of(Consumer<Runnable> work) {
    List<ProcessHandle> own = List.of(ProcessHandle.current());
    List<ProcessHandle> brokers = ProcessHandle.current().children().toList();
    double ownBefore = cpu(own);
    double brokersBefore = cpu(brokers);
    long start = System.nanoTime();
    AtomicReference<@Nullable Long> moving = new AtomicReference<>();
    work.accept(
        () -> {
          if (moving.get() == null) {
            moving.compareAndSet(null, System.nanoTime());
          }
        });
    long first = Objects.requireNonNullElse(moving.get(), start);
    return new Timing(
        (first - start) / 1e9,
        (System.nanoTime() - first) / 1e9,
        cpu(own) - ownBefore,
        cpu(brokers) - brokersBefore);
  }

  private static double cpu(List<ProcessHandle> processes) {
    return processes.stream()
            .flatMap(process -> process.info().totalCpuDuration().stream())
            .mapToLong(Duration::toMillis)
            .sum()
        / 1e3;
  }

  static Timing median(List<Timing> timings) {
    return new Timing(
        median(timings, Timing::startUp),
        median(timings, Timing::work),
        median(timings, Timing::ownCpu),
        median(timings, Timing::brokerCpu));
  }

  private static double median(
      List<Timing> timings, java.util.function.ToDoubleFunction<Timing> part) {
    double[] values = timings.stream().mapToDouble(part).sorted().toArray();
    return (values[values.length / 2] + values[(values.length - 1) / 2]) / 2;
  }

  double total() {
    return startUp + work;
  }
}
