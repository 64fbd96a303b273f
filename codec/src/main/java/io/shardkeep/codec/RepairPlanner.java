package io.shardkeep.codec;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Chooses the symbols from which to repair one chunk.
 *
 * <p>It solves the parity checks of some rows for the chunk, and spends the checks that are left
 * over on cancelling other symbols: first the missing ones, then the dearest. On the major rows
 * that gives the paper's repair with its cheapest helpers. When helpers are missing, further rows
 * bring further checks.
 */
final class RepairPlanner {
  /** Bounds the sets of rows that are tried, which grow as 2 to the power of the base. */
  private static final int MAX_ROW_SETS = 64;

  private final Layout layout;
  private final ParityChecks checks;
  private final int chunk;
  private final Set<Integer> available;

  RepairPlanner(Layout layout, ParityChecks checks, int chunk, Set<Integer> available) {
    this.layout = layout;
    this.checks = checks;
    this.chunk = chunk;
    this.available = available;
  }

  /** Empty if no repair was found that reads less than a full decode. */
  Optional<Repair> cheapest() {
    return solve(rows(row -> layout.isMajor(chunk, row)))
        .or(
            () ->
                widerRowSets().stream()
                    .flatMap(rows -> solve(rows).stream())
                    .min(Comparator.comparingInt(Repair::reads)))
        .filter(repair -> repair.reads() < layout.shape.k() * layout.shape.alpha());
  }

  private Set<List<Integer>> widerRowSets() {
    Set<List<Integer>> sets = new LinkedHashSet<>();
    int[] absent =
        IntStream.range(0, layout.shape.n()).filter(c -> !available.contains(c)).toArray();
    sets.add(rows(row -> IntStream.of(absent).anyMatch(c -> layout.isMajor(c, row))));
    for (int other : absent) {
      sets.add(rows(row -> layout.isMajor(chunk, row) || layout.isMajor(other, row)));
    }
    sets.add(rows(row -> true));
    IntStream.range(1, 1 << Math.min(layout.base, 12))
        .boxed()
        .sorted(Comparator.comparingInt(Integer::bitCount))
        .map(
            digits ->
                rows(
                    r -> layout.isMajor(chunk, r) || ((digits >> layout.digit(chunk, r)) & 1) == 1))
        .distinct()
        .limit(MAX_ROW_SETS)
        .forEach(sets::add);
    return sets;
  }

  private Optional<Repair> solve(List<Integer> rows) {
    int alpha = layout.shape.alpha();
    int[] prices = IntStream.range(0, layout.symbols()).map(s -> price(s, rows)).toArray();
    int[] order =
        IntStream.range(0, layout.symbols())
            .boxed()
            .sorted(
                Comparator.<Integer>comparingInt(symbol -> prices[symbol])
                    .thenComparingInt(symbol -> layout.group(symbol).theta())
                    .thenComparingInt(symbol -> layout.group(symbol).symbols().get(0))
                    .reversed())
            .mapToInt(Integer::intValue)
            .toArray();
    int[][] matrix = checks.matrix(rows, order);
    int spent = 0;
    for (int column = 0; column < order.length; column++) {
      if (Matrices.eliminate(matrix, spent, column)) {
        spent++;
      } else if (column < alpha) {
        return Optional.empty();
      }
    }
    List<Sum> sums = new ArrayList<>();
    IntStream.range(0, alpha).forEach(unused -> sums.add(new Sum()));
    for (int i = 0; i < alpha; i++) {
      for (int column = alpha; column < order.length; column++) {
        if (matrix[i][column] != 0 && !available.contains(layout.chunk(order[column]))) {
          return Optional.empty();
        }
        sums.get(layout.row(order[i])).add(order[column], matrix[i][column]);
      }
    }
    return Optional.of(new Repair(layout, chunk, sums));
  }

  /** Ranks the chunk itself first, then missing symbols, then by reads per uncoupled symbol. */
  private int price(int symbol, List<Integer> rows) {
    if (!available.contains(layout.chunk(symbol))) {
      return layout.chunk(symbol) == chunk ? Integer.MAX_VALUE : Integer.MAX_VALUE - 1;
    }
    Group group = layout.group(symbol);
    if (group.isOriginal(symbol) && rows.contains(layout.row(symbol))) {
      return 1;
    }
    int reads = 0;
    int gained = 0;
    for (int member : group.symbols()) {
      boolean inRows = rows.contains(layout.row(member));
      if (layout.chunk(member) == chunk) {
        return 0;
      } else if (!(inRows && group.isOriginal(member))) {
        reads++;
        gained += inRows ? 1 : 0;
      }
    }
    return gained == 0 ? 100 : 2 * reads / gained;
  }

  private List<Integer> rows(IntPredicate chosen) {
    return IntStream.range(0, layout.shape.alpha()).filter(chosen).boxed().toList();
  }
}
