package io.shardkeep.benchmarks.codec;

import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Times workloads in short turns on one thread, by its CPU time. Whatever else the machine does
 * then slows all alike, and a ratio is the median over turns that ran next to each other.
 */
final class Race {
  private static final int WARM_UP_ROUNDS = 5;
  private static final int ROUNDS = 21;
  private static final long TURN_NANOS = 20_000_000;
  private static final ThreadMXBean THREADS = ManagementFactory.getThreadMXBean();

  private final Map<Workload, double[]> speeds = new LinkedHashMap<>();

  Race(List<Workload> workloads) {
    workloads.forEach(workload -> speeds.put(workload, new double[ROUNDS]));
    for (int round = -WARM_UP_ROUNDS; round < ROUNDS; round++) {
      int index = Math.max(round, 0);
      speeds.forEach((workload, results) -> results[index] = turn(workload));
    }
    for (Workload workload : workloads) {
      if (!workload.isCorrect().getAsBoolean()) {
        throw new IllegalStateException(workload.name() + " wrote wrong bytes.");
      }
    }
  }

  /** In GB/s. */
  double speed(Workload workload) {
    return median(turns(workload));
  }

  double ratio(Workload workload, Workload peer) {
    return median(
        IntStream.range(0, ROUNDS).mapToDouble(i -> turns(workload)[i] / turns(peer)[i]).toArray());
  }

  private double[] turns(Workload workload) {
    return speeds.getOrDefault(workload, new double[ROUNDS]);
  }

  private static double turn(Workload workload) {
    // The first run only brings the workload's bytes back into the caches.
    workload.run().run();
    long start = THREADS.getCurrentThreadCpuTime();
    long bytes = 0;
    long nanos;
    do {
      workload.run().run();
      bytes += workload.bytes();
      nanos = THREADS.getCurrentThreadCpuTime() - start;
    } while (nanos < TURN_NANOS);
    return (double) bytes / nanos;
  }

  private static double median(double[] values) {
    return Arrays.stream(values).sorted().toArray()[values.length / 2];
  }
}
