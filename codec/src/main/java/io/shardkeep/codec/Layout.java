package io.shardkeep.codec;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Which symbols are coupled: all of a code but its thetas. A symbol is numbered {@code chunk *
 * alpha + row}.
 */
final class Layout {
  final CodeShape shape;
  final int base;
  final List<Block> blocks;
  private final Group[] groups;
  private final int[] blockOf;
  private final int[] setOf;

  /** For each chunk, what one step in its layer's digit adds to a row number. */
  private final int[] strideOf;

  private int thetaCount;

  Layout(CodeShape shape, int base, List<Block> blocks) {
    Layouts.check(shape, base, blocks);
    this.shape = shape;
    this.base = base;
    this.blocks = List.copyOf(blocks);
    groups = new Group[shape.n() * shape.alpha()];
    Arrays.setAll(groups, symbol -> new Group(List.of(symbol), -1));
    blockOf = new int[shape.n()];
    setOf = new int[shape.n()];
    strideOf = new int[shape.n()];
    Arrays.fill(blockOf, -1);
    Arrays.fill(strideOf, 1);
    for (int block = 0, first = 0; block < blocks.size(); block++) {
      couple(block, first);
      first += blocks.get(block).width();
    }
  }

  private void couple(int block, int first) {
    int width = blocks.get(block).width();
    int singles = 2 * base - width;
    int stride = (int) Math.pow(base, blocks.get(block).layer());
    for (int column = 0; column < width; column++) {
      blockOf[first + column] = block;
      setOf[first + column] = column < singles ? column : (column + singles) / 2;
      strideOf[first + column] = stride;
    }
    for (int digit = 1; digit < base; digit++) {
      int start = digit < singles ? digit : 2 * digit - singles;
      for (int column = 0; column < start; column++) {
        int set = setOf[first + column];
        int partner = first + start + (set < singles ? 0 : (column - singles) % 2);
        for (int row = 0; row < shape.alpha(); row++) {
          if (digit(first, row) == digit) {
            int upper = symbol(partner, row - (digit - set) * stride);
            int lower = symbol(first + column, row);
            List<Integer> members =
                set < singles && digit >= singles
                    ? List.of(upper, lower, upper + shape.alpha())
                    : List.of(upper, lower);
            Group group = new Group(members, thetaCount);
            members.forEach(member -> groups[member] = group);
          }
        }
        thetaCount++;
      }
    }
  }

  int thetaCount() {
    return thetaCount;
  }

  int symbols() {
    return groups.length;
  }

  int symbol(int chunk, int row) {
    return chunk * shape.alpha() + row;
  }

  int chunk(int symbol) {
    return symbol / shape.alpha();
  }

  int row(int symbol) {
    return symbol % shape.alpha();
  }

  Cell cell(int symbol) {
    return new Cell(chunk(symbol), row(symbol));
  }

  Group group(int symbol) {
    return groups[symbol];
  }

  int block(int chunk) {
    return blockOf[chunk];
  }

  /** The digit of a row number along which the chunk's block is transformed. */
  int digit(int chunk, int row) {
    return row / strideOf[chunk] % base;
  }

  boolean isMajor(int chunk, int row) {
    return digit(chunk, row) == setOf[chunk];
  }

  /** The chunk's major row that differs from the given row in the chunk's digit at most. */
  int majorRow(int chunk, int row) {
    return row + (setOf[chunk] - digit(chunk, row)) * strideOf[chunk];
  }

  /**
   * Splits the rows into the sets that must be decoded together when the given chunks are lost.
   * Each set depends only on those before it.
   *
   * <p>A lost symbol disturbs its own row and the major row that it is coupled into. So two rows
   * depend on each other only if every digit in which they differ is, in both, the major digit of a
   * lost chunk; and otherwise the row with fewer such digits comes first.
   */
  List<List<Integer>> decodingOrder(int[] lost) {
    Map<Long, List<Integer>> sets = new LinkedHashMap<>();
    for (int row = 0; row < shape.alpha(); row++) {
      int majorLayers = 0;
      int otherDigits = row;
      for (int chunk : lost) {
        int layer = blocks.isEmpty() ? 1 : 1 << blocks.get(blockOf[chunk]).layer();
        if (isMajor(chunk, row) && (majorLayers & layer) == 0) {
          majorLayers |= layer;
          otherDigits -= setOf[chunk] * strideOf[chunk];
        }
      }
      long key = ((long) majorLayers << 32) | otherDigits;
      sets.computeIfAbsent(key, unused -> new ArrayList<>()).add(row);
    }
    // A subset of layers is a smaller number than its superset.
    return sets.entrySet().stream()
        .sorted(Comparator.comparingLong(Map.Entry::getKey))
        .map(Map.Entry::getValue)
        .toList();
  }
}
