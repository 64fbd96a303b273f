package io.shardkeep.codec;

/** Picks the kernel for this JVM. */
final class Kernels {
  private static final Kernel ACTIVE = new ScalarKernel();

  private Kernels() {}

  static Kernel active() {
    return ACTIVE;
  }
}
