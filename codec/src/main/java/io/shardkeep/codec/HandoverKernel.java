package io.shardkeep.codec;

import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.ReentrantLock;

/**
 * Works with the scalar kernel until the vector kernel is the faster one.
 *
 * <p>Vector code is tens of times slower than scalar code until the JIT has compiled it, which
 * takes seconds, and it stays so on a JVM that cannot compile it. So for each mebibyte of real work
 * a caller also runs a short drill, which warms the vector kernel and shows when it is ready.
 */
final class HandoverKernel implements Kernel {
  private static final int BYTES_PER_DRILL = 1 << 20;
  private static final int MAX_DRILLS = 4096;

  /** Drills grow rarer, so that a JVM that is slow to compile gets time and pays little. */
  private static final int DRILLS_PER_SLOWDOWN = 256;

  /** One win could be the scalar kernel losing its core for a moment. */
  private static final int WINS_NEEDED = 3;

  private final Kernel scalar;
  private final Kernel vector;
  private final AtomicLong bytesSinceDrill = new AtomicLong();
  private final ReentrantLock drilling = new ReentrantLock();
  private final KernelDrill drill = new KernelDrill();
  private int drills;
  private int wins;
  private volatile Kernel current;
  private volatile boolean settled;

  HandoverKernel(Kernel scalar, Kernel vector) {
    this.scalar = scalar;
    this.vector = vector;
    current = scalar;
  }

  @Override
  public void run(Step step, byte[][] arrays, int[] offsets, int length) {
    current.run(step, arrays, offsets, length);
    if (!settled
        && bytesSinceDrill.addAndGet((long) length * step.inputs.length) >= BYTES_PER_DRILL
        && drilling.tryLock()) {
      try {
        bytesSinceDrill.set(-(long) BYTES_PER_DRILL * (drills / DRILLS_PER_SLOWDOWN));
        drill();
      } finally {
        drilling.unlock();
      }
    }
  }

  private void drill() {
    if (settled) {
      return;
    }
    wins = drill.isFaster(vector, scalar) ? wins + 1 : 0;
    if (wins == WINS_NEEDED) {
      // What was tested at start was interpreted. This tests the compiler's work.
      current = drill.isCorrect(vector) ? vector : Kernels.fallBack(scalar, Kernels.FAILED);
      settled = true;
    } else if (++drills == MAX_DRILLS) {
      current = Kernels.fallBack(scalar, Kernels.NOT_COMPILED);
      settled = true;
    }
  }

  @Override
  public String toString() {
    return settled ? current.toString() : vector + " (warming up)";
  }
}
