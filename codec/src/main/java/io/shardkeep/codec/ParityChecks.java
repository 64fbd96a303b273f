package io.shardkeep.codec;

import java.util.Arrays;
import java.util.List;

/** A code's parity-check matrix: n-k checks for each row, over the stored symbols. */
final class ParityChecks {
  private final Layout layout;
  private final int[][] baseChecks;

  /** For each symbol, its weight in the uncoupled form of each member of its group. */
  private final int[][] weights;

  ParityChecks(Layout layout, int[] thetas) {
    this.layout = layout;
    baseChecks = baseChecks(layout.shape);
    weights = new int[layout.symbols()][];
    for (int symbol = 0; symbol < weights.length; symbol++) {
      Group group = layout.group(symbol);
      int member = group.symbols().indexOf(symbol);
      int[][] uncoupling = Matrices.inverse(group.coupling(thetas)).orElseThrow();
      weights[symbol] = Arrays.stream(uncoupling).mapToInt(row -> row[member]).toArray();
    }
  }

  /** The Reed-Solomon checks of one row: the Cauchy matrix beside the identity. */
  static int[][] baseChecks(CodeShape shape) {
    int[][] checks = new int[shape.parity()][shape.n()];
    for (int i = 0; i < checks.length; i++) {
      for (int j = 0; j < shape.k(); j++) {
        checks[i][j] = Field.cauchy(shape.k() + i, j);
      }
      checks[i][shape.k() + i] = 1;
    }
    return checks;
  }

  /** The checks of the given rows, over the given symbols. */
  int[][] matrix(List<Integer> rows, int[] symbols) {
    int parity = baseChecks.length;
    int[] firstCheck = new int[layout.shape.alpha()];
    Arrays.fill(firstCheck, -1);
    for (int i = 0; i < rows.size(); i++) {
      firstCheck[rows.get(i)] = i * parity;
    }
    int[][] matrix = new int[rows.size() * parity][symbols.length];
    for (int column = 0; column < symbols.length; column++) {
      List<Integer> members = layout.group(symbols[column]).symbols();
      for (int m = 0; m < members.size(); m++) {
        int first = firstCheck[layout.row(members.get(m))];
        int chunk = layout.chunk(members.get(m));
        int weight = weights[symbols[column]][m];
        for (int i = 0; first >= 0 && i < parity; i++) {
          matrix[first + i][column] ^= Field.multiply(baseChecks[i][chunk], weight);
        }
      }
    }
    return matrix;
  }

  /** The factors of the lost columns' determinant. The loss is decodable if none is zero. */
  int[] determinants(int[] lost) {
    List<List<Integer>> order = layout.decodingOrder(lost);
    int[] determinants = new int[order.size()];
    for (int i = 0; i < determinants.length; i++) {
      List<Integer> rows = order.get(i);
      int[] symbols = new int[rows.size() * lost.length];
      Arrays.setAll(symbols, j -> layout.symbol(lost[j % lost.length], rows.get(j / lost.length)));
      determinants[i] = Matrices.determinant(matrix(rows, symbols));
    }
    return determinants;
  }

  boolean isDecodable(int[] lost) {
    return Arrays.stream(determinants(lost)).allMatch(determinant -> determinant != 0);
  }
}
