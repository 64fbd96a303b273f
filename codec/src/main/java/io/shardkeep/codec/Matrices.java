package io.shardkeep.codec;

import java.util.Arrays;
import java.util.Optional;

/** Linear algebra over {@link Field}, on arrays of rows. */
final class Matrices {
  private Matrices() {}

  /** Adds {@code factor * source} to {@code target}, from column {@code from} on. */
  static void addMultiple(int[] target, int[] source, int factor, int from) {
    if (factor != 0) {
      for (int i = from; i < target.length; i++) {
        target[i] ^= Field.multiply(factor, source[i]);
      }
    }
  }

  static int[] scaled(int[] row, int factor) {
    int[] result = new int[row.length];
    addMultiple(result, row, factor, 0);
    return result;
  }

  static int[][] identity(int size) {
    int[][] result = new int[size][size];
    for (int i = 0; i < size; i++) {
      result[i][i] = 1;
    }
    return result;
  }

  static int[][] product(int[][] left, int[][] right) {
    int[][] result = new int[left.length][right[0].length];
    for (int i = 0; i < left.length; i++) {
      for (int j = 0; j < right.length; j++) {
        addMultiple(result[i], right[j], left[i][j], 0);
      }
    }
    return result;
  }

  /** Overwrites the matrix. */
  static int determinant(int[][] matrix) {
    int determinant = 1;
    for (int i = 0; i < matrix.length; i++) {
      if (!raisePivot(matrix, i, i)) {
        return 0;
      }
      determinant = Field.multiply(determinant, matrix[i][i]);
      int inverse = Field.inverse(matrix[i][i]);
      for (int j = i + 1; j < matrix.length; j++) {
        addMultiple(matrix[j], matrix[i], Field.multiply(matrix[j][i], inverse), i + 1);
      }
    }
    return determinant;
  }

  /** Empty if the matrix is singular. */
  static Optional<int[][]> inverse(int[][] matrix) {
    int size = matrix.length;
    int[][] work = new int[size][];
    for (int i = 0; i < size; i++) {
      work[i] = Arrays.copyOf(matrix[i], 2 * size);
      work[i][size + i] = 1;
    }
    for (int i = 0; i < size; i++) {
      if (!eliminate(work, i, i)) {
        return Optional.empty();
      }
    }
    Arrays.setAll(work, i -> Arrays.copyOfRange(work[i], size, 2 * size));
    return Optional.of(work);
  }

  /**
   * Makes a column 1 in the given row and 0 in all others, with a pivot from that row or below.
   * Changes nothing and returns false if there is no such pivot.
   */
  static boolean eliminate(int[][] matrix, int row, int column) {
    if (!raisePivot(matrix, row, column)) {
      return false;
    }
    matrix[row] = scaled(matrix[row], Field.inverse(matrix[row][column]));
    for (int i = 0; i < matrix.length; i++) {
      if (i != row) {
        addMultiple(matrix[i], matrix[row], matrix[i][column], 0);
      }
    }
    return true;
  }

  private static boolean raisePivot(int[][] matrix, int row, int column) {
    for (int i = row; i < matrix.length; i++) {
      if (matrix[i][column] != 0) {
        int[] pivot = matrix[i];
        matrix[i] = matrix[row];
        matrix[row] = pivot;
        return true;
      }
    }
    return false;
  }
}
