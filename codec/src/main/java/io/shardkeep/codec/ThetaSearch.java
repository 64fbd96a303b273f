package io.shardkeep.codec;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;

/**
 * Looks for thetas with which every loss of n-k chunks is decodable, changing one at a time.
 *
 * <p>Where a theta occurs once in a determinant, determinant * (1 + theta) is affine in it, so two
 * evaluations give the one value that the loss forbids. Each step takes the value that the fewest
 * losses forbid. That is only a guide: success is judged on freshly computed determinants.
 */
final class ThetaSearch {
  /** Beyond this many losses a search in GF(2^8) takes too long to be worth trying. */
  private static final int MAX_NARROW_LOSSES = 5_000;

  private static final long NARROW_EFFORT = 300_000_000;
  private static final long WIDE_EFFORT = 2_000_000_000;

  private final Layout layout;
  private final List<int[]> losses;
  private final int bits;
  private final Random random = new Random(1);
  private final int[] thetas;
  private final int[][] determinants;

  ThetaSearch(Layout layout, int bits) {
    this.layout = layout;
    this.bits = bits;
    losses = Losses.of(layout.shape);
    thetas = random.ints(layout.thetaCount(), 2, 1 << bits).toArray();
    ParityChecks checks = new ParityChecks(layout, thetas);
    determinants = losses.stream().map(checks::determinants).toArray(int[][]::new);
  }

  static CodeSpec find(Layout layout) {
    if (layout.thetaCount() == 0) {
      return new CodeSpec(layout.shape, layout.base, layout.blocks, 8, List.of());
    }
    Optional<CodeSpec> narrow =
        Losses.of(layout.shape).size() <= MAX_NARROW_LOSSES
            ? new ThetaSearch(layout, 8).run(NARROW_EFFORT)
            : Optional.empty();
    return narrow
        .or(() -> new ThetaSearch(layout, 16).run(WIDE_EFFORT))
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "Code "
                        + layout.shape
                        + " has no coefficients that the search could prove;"
                        + " choose a smaller n, n-k or alpha."));
  }

  /** Effort counts matrix entries, so that the result does not depend on the machine's speed. */
  Optional<CodeSpec> run(long effort) {
    long side = (long) layout.shape.parity() * layout.shape.alpha();
    long steps = Math.min(effort / (side * side * losses.size()), effort / 100_000);
    for (long step = 0; ; step++) {
      int[] failing =
          IntStream.range(0, losses.size()).filter(i -> hasZero(determinants[i])).toArray();
      if (failing.length == 0) {
        List<Integer> found = Arrays.stream(thetas).boxed().toList();
        return Optional.of(new CodeSpec(layout.shape, layout.base, layout.blocks, bits, found));
      }
      if (step == steps) {
        return Optional.empty();
      }
      int[] suspects = thetasOf(losses.get(failing[random.nextInt(failing.length)]));
      improve(suspects[random.nextInt(suspects.length)]);
    }
  }

  private void improve(int index) {
    boolean[] touches = new boolean[layout.shape.n()];
    for (int symbol = 0; symbol < layout.symbols(); symbol++) {
      touches[layout.chunk(symbol)] |= layout.group(symbol).theta() == index;
    }
    int[] affected =
        IntStream.range(0, losses.size())
            .filter(i -> Arrays.stream(losses.get(i)).anyMatch(chunk -> touches[chunk]))
            .toArray();
    int old = thetas[index];
    int[][] before = Arrays.stream(affected).mapToObj(i -> determinants[i]).toArray(int[][]::new);
    int probe = old ^ 1;
    int[][] probed = evaluate(index, probe, affected);
    int[] forbidden = new int[1 << bits];
    for (int i = 0; i < affected.length; i++) {
      Arrays.stream(roots(old, before[i], probe, probed[i])).forEach(root -> forbidden[root]++);
    }
    int best = probe;
    int start = random.nextInt(forbidden.length);
    for (int i = 0; i < forbidden.length; i++) {
      int value = i ^ start;
      best = value > 1 && value != old && forbidden[value] < forbidden[best] ? value : best;
    }
    int[][] after = evaluate(index, best, affected);
    // An occasional step back leaves a local minimum.
    int slack = random.nextInt(16) == 0 ? 1 : 0;
    if (failures(after) <= failures(before) + slack) {
      thetas[index] = best;
      for (int i = 0; i < affected.length; i++) {
        determinants[affected[i]] = after[i];
      }
    }
  }

  private int[][] evaluate(int index, int value, int[] affected) {
    int[] trial = thetas.clone();
    trial[index] = value;
    ParityChecks checks = new ParityChecks(layout, trial);
    return Arrays.stream(affected)
        .mapToObj(i -> checks.determinants(losses.get(i)))
        .toArray(int[][]::new);
  }

  private static int[] roots(int a, int[] atA, int b, int[] atB) {
    return IntStream.range(0, atA.length)
        .map(
            i -> {
              int fa = Field.multiply(atA[i], a ^ 1);
              int fb = Field.multiply(atB[i], b ^ 1);
              return fa == fb ? 0 : a ^ Field.divide(Field.multiply(fa, a ^ b), fa ^ fb);
            })
        .distinct()
        .toArray();
  }

  private int[] thetasOf(int[] lost) {
    return Arrays.stream(lost)
        .flatMap(chunk -> IntStream.range(layout.symbol(chunk, 0), layout.symbol(chunk + 1, 0)))
        .map(symbol -> layout.group(symbol).theta())
        .filter(index -> index >= 0)
        .toArray();
  }

  private static long failures(int[][] determinants) {
    return Arrays.stream(determinants).filter(ThetaSearch::hasZero).count();
  }

  private static boolean hasZero(int[] values) {
    for (int value : values) {
      if (value == 0) {
        return true;
      }
    }
    return false;
  }
}
