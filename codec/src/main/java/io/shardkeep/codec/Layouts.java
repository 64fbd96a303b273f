package io.shardkeep.codec;

import java.util.List;
import java.util.stream.IntStream;

/** The rules for which bases and blocks a shape may have. */
final class Layouts {
  private Layouts() {}

  /** Every q of 2 to n-k of which alpha is a power, with room for a block in each layer. */
  static List<Integer> bases(int n, int k, int alpha) {
    return IntStream.rangeClosed(2, n - k)
        .filter(q -> layers(q, alpha) > 0 && q * layers(q, alpha) <= n)
        .boxed()
        .toList();
  }

  static List<Integer> alphas(int n, int k) {
    return IntStream.rangeClosed(1, CodeShape.MAX_ALPHA)
        .filter(alpha -> alpha == 1 || !bases(n, k, alpha).isEmpty())
        .boxed()
        .toList();
  }

  /** The logarithm of alpha to a base of 2 or more; 0 if it is not whole or alpha is too large. */
  static int layers(int base, int alpha) {
    int layers = 0;
    int power = 1;
    while (power < Math.min(alpha, CodeShape.MAX_ALPHA)) {
      power *= base;
      layers++;
    }
    return power == alpha && alpha <= CodeShape.MAX_ALPHA ? layers : 0;
  }

  static void check(CodeShape shape, int base, List<Block> blocks) {
    if (shape.alpha() == 1) {
      if (base != 1 || !blocks.isEmpty()) {
        throw invalid(shape, "plain Reed-Solomon has base 1 and no blocks");
      }
      return;
    }
    List<Integer> bases = bases(shape.n(), shape.k(), shape.alpha());
    if (!bases.contains(base)) {
      throw invalid(shape, "base " + base + " is not one of " + bases);
    }
    int layers = layers(base, shape.alpha());
    for (Block block : blocks) {
      if (block.width() < base || block.width() >= 2 * base) {
        throw invalid(
            shape, "block width " + block.width() + " is not " + base + " to " + (2 * base - 1));
      }
      if (block.layer() < 0 || block.layer() >= layers) {
        throw invalid(shape, "layer " + block.layer() + " is not 0 to " + (layers - 1));
      }
    }
    int covered = blocks.stream().mapToInt(Block::width).sum();
    if (covered != shape.n()) {
      throw invalid(shape, "its blocks cover " + covered + " chunks, not " + shape.n());
    }
  }

  static IllegalArgumentException invalid(CodeShape shape, String cause) {
    return new IllegalArgumentException(
        "The spec of code "
            + shape
            + " is invalid: "
            + cause
            + "; use the spec that the data was encoded with.");
  }
}
