package io.shardkeep.codec;

/** Does the arithmetic on bytes, in GF(2^8). */
interface Kernel {
  int MAX_OUTPUTS = 4;

  /** Prepares a step of at most {@link #MAX_OUTPUTS} outputs, none of which is also an input. */
  Pass compile(Step step);

  /** A step that is ready to run. Thread-safe. */
  interface Pass {
    /** Slot s is the {@code length} bytes of {@code arrays[s]} from {@code offsets[s]} on. */
    void run(byte[][] arrays, int[] offsets, int length);
  }
}
