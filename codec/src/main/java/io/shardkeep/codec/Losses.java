package io.shardkeep.codec;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;

/** The ways to lose n-k of n chunks, which a proof must try one by one. */
final class Losses {
  /** Bounds the losses times the entries in the matrix of each, and so the time of a proof. */
  private static final long MAX_ENTRIES = 70_000_000;

  private static final long MAX_LOSSES = 200_000;

  private Losses() {}

  /** Refuses at once if there are too many to prove. */
  static List<int[]> of(CodeShape shape) {
    requireProvable(shape);
    List<int[]> losses = new ArrayList<>();
    extend(new int[shape.parity()], 0, shape.n(), losses);
    return losses;
  }

  static void requireProvable(CodeShape shape) {
    BigInteger count = BigInteger.ONE;
    for (int i = 0; i < shape.parity(); i++) {
      count = count.multiply(BigInteger.valueOf(shape.n() - i)).divide(BigInteger.valueOf(i + 1L));
    }
    long side = (long) shape.parity() * shape.alpha();
    long limit = Math.min(MAX_LOSSES, MAX_ENTRIES / (side * side));
    if (count.compareTo(BigInteger.valueOf(limit)) > 0) {
      throw new IllegalArgumentException(
          "Code "
              + shape
              + " is too large to prove: it has "
              + count
              + " loss patterns and the limit at this parity and alpha is "
              + limit
              + "; choose a smaller n, n-k or alpha.");
    }
  }

  private static void extend(int[] lost, int size, int n, List<int[]> losses) {
    if (size == lost.length) {
      losses.add(lost.clone());
      return;
    }
    int last = n - (lost.length - size);
    for (int chunk = size == 0 ? 0 : lost[size - 1] + 1; chunk <= last; chunk++) {
      lost[size] = chunk;
      extend(lost, size + 1, n, losses);
    }
  }
}
