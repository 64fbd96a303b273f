package io.shardkeep.codec;

import java.util.List;

/**
 * Symbols that the set transformation mixes with each other and with no others.
 *
 * @param symbols one uncoupled symbol; or the upper and the lower symbol of a pair; or those two
 *     and the upper symbol's neighbour, an original symbol that is added into the lower one
 * @param theta the index of the group's coefficient in the spec, or -1 for an uncoupled symbol
 */
record Group(List<Integer> symbols, int theta) {
  int size() {
    return symbols.size();
  }

  /** Whether the symbol is stored as the base code made it. */
  boolean isOriginal(int symbol) {
    return size() == 1 || symbols.indexOf(symbol) == 2;
  }

  /** The stored symbols in terms of the base code's symbols. */
  int[][] coupling(int[] thetas) {
    if (size() == 1) {
      return new int[][] {{1}};
    }
    int t = thetas[theta];
    return size() == 2
        ? new int[][] {{1, 1}, {t, 1}}
        : new int[][] {{1, 1, 0}, {t, 1, t}, {0, 0, 1}};
  }
}
