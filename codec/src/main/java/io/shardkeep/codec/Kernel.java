package io.shardkeep.codec;

/** Does the arithmetic on bytes, in GF(2^8). Thread-safe. */
interface Kernel {
  int MAX_OUTPUTS = 4;

  /**
   * Runs a step of 1 to {@link #MAX_OUTPUTS} outputs and at least one input. No output may overlap
   * an input. Slot s is the {@code length} bytes of {@code arrays[s]} from {@code offsets[s]} on.
   */
  void run(Step step, byte[][] arrays, int[] offsets, int length);
}
