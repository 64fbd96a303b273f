package io.shardkeep.codec;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** One chunk's symbols, each as a linear combination of other chunks' symbols. */
final class Repair {
  private final Layout layout;
  private final int chunk;
  private final List<Sum> rows;
  private final long reads;

  Repair(Layout layout, int chunk, List<Sum> rows) {
    this.layout = layout;
    this.chunk = chunk;
    this.rows = rows;
    reads = rows.stream().flatMap(sum -> sum.terms.keySet().stream()).distinct().count();
  }

  int reads() {
    return (int) reads;
  }

  ProgramBuilder program() {
    ProgramBuilder program = new ProgramBuilder(layout.symbols());
    for (int row = 0; row < rows.size(); row++) {
      if (layout.isMajor(chunk, row)) {
        int major = row;
        int[] fed =
            IntStream.range(0, rows.size())
                .filter(r -> layout.majorRow(chunk, r) == major)
                .toArray();
        List<Sum> sums = program.share(factor(program, fed));
        for (int i = 0; i < fed.length; i++) {
          program.store(layout.symbol(chunk, fed[i]), sums.get(i));
        }
      }
    }
    return program;
  }

  /**
   * Adds up first the symbols that enter all the given rows in the same proportion. That is the
   * uncoupling of the major row, and it leaves k terms to multiply for each row.
   */
  private List<Sum> factor(ProgramBuilder program, int[] fed) {
    Map<List<Integer>, Sum> byDirection = new LinkedHashMap<>();
    for (int symbol = 0; symbol < layout.symbols(); symbol++) {
      int read = symbol;
      int[] column = Arrays.stream(fed).map(row -> rows.get(row).coefficient(read)).toArray();
      int lead = Arrays.stream(column).filter(c -> c != 0).findFirst().orElse(0);
      if (lead != 0) {
        int[] direction = Matrices.scaled(column, Field.inverse(lead));
        byDirection
            .computeIfAbsent(Arrays.stream(direction).boxed().toList(), unused -> new Sum())
            .add(symbol, lead);
      }
    }
    List<Sum> sums = new ArrayList<>();
    Arrays.stream(fed).forEach(unused -> sums.add(new Sum()));
    byDirection.forEach(
        (direction, sum) -> {
          boolean shared = direction.stream().filter(c -> c != 0).count() > 1;
          Sum term = shared ? program.collapse(sum) : sum;
          for (int i = 0; i < fed.length; i++) {
            sums.get(i).add(term, direction.get(i));
          }
        });
    return sums;
  }
}
