package io.shardkeep.codec;

import static java.util.stream.Collectors.toUnmodifiableSet;

import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * A systematic set-transformed Reed-Solomon code. Immutable and thread-safe; keep one and share it,
 * because it caches its plans.
 *
 * <p>A stripe is an array of n*alpha regions of one length, at index {@code chunk * alpha + row}.
 * Chunks 0 to k-1 hold the data unchanged. Wrong arguments raise {@link IllegalArgumentException}.
 */
public final class StRsCode {
  private final CodeSpec spec;
  private final Layout layout;
  private final int[] thetas;
  private final Planner planner;
  private final Plan encoder;
  private volatile boolean proved;

  StRsCode(CodeSpec spec, Kernel kernel) {
    this.spec = spec;
    layout = new Layout(spec.shape(), spec.base(), spec.blocks());
    thetas = checkedThetas(spec, layout.thetaCount());
    planner = new Planner(layout, thetas, spec.thetaBits() / 8, kernel);
    int k = spec.shape().k();
    encoder = planner.plan(chunks(k, spec.shape().n()), chunks(0, k), true).orElseThrow();
  }

  /**
   * A proven code of this shape, for new data. A shipped code loads at once. Any other gets the
   * blocks with the cheapest repair and a search for thetas, which can take seconds; one that is
   * too large to prove is refused at once. Store its {@link #spec} with the data.
   */
  public static StRsCode of(CodeShape shape) {
    return proven(ShippedCodes.find(shape).orElseGet(() -> search(shape)));
  }

  /** As {@link #of(CodeShape)}, with a base and blocks of the caller's choice. */
  public static StRsCode of(CodeShape shape, int base, List<Block> blocks) {
    Layout layout = new Layout(shape, base, blocks);
    return proven(ShippedCodes.find(layout).orElseGet(() -> ThetaSearch.find(layout)));
  }

  /**
   * The code that a stored spec describes. Checks its structure but neither searches nor proves. If
   * its thetas cannot decode some loss, asking for that plan throws.
   */
  public static StRsCode of(CodeSpec spec) {
    return new StRsCode(spec, Kernels.active());
  }

  /** The codes whose thetas come with this library. The first of each shape is its default. */
  public static List<CodeSpec> shipped() {
    return ShippedCodes.ALL;
  }

  /** Names the kernel that does the arithmetic in this JVM, for diagnostics. */
  public static String kernel() {
    return Kernels.active().toString();
  }

  /** What to store in order to get this code back. */
  public CodeSpec spec() {
    return spec;
  }

  /** The code's dimensions. */
  public CodeShape shape() {
    return spec.shape();
  }

  /** A symbol's length must be a multiple of this: 1, or 2 with 16-bit thetas. */
  public int alignment() {
    return spec.thetaBits() / 8;
  }

  /**
   * Reads the data chunks and overwrites the parity chunks, whatever they held. A parity region
   * must overlap no other region.
   */
  public void encode(Region[] symbols, int length) {
    encoder.run(symbols, length);
  }

  /**
   * The plan with the fewest reads found for rebuilding the wanted chunks, or empty if fewer than k
   * are available. One chunk is repaired from parts of the others, working round those that are
   * missing. Several are rebuilt in one pass from k chunks. The two sets must be disjoint.
   */
  public Optional<Plan> plan(Set<Integer> wanted, Set<Integer> available) {
    check(wanted, available);
    return planner.plan(wanted, available, false);
  }

  /** As {@link #plan}, but always from the k lowest available chunks, whole. */
  public Optional<Plan> decodePlan(Set<Integer> wanted, Set<Integer> available) {
    check(wanted, available);
    return planner.plan(wanted, available, true);
  }

  /** The symbols read to repair a chunk when all others are available. A decode reads k*alpha. */
  public int repairSymbols(int chunk) {
    Set<Integer> others =
        IntStream.range(0, shape().n())
            .filter(c -> c != chunk)
            .boxed()
            .collect(toUnmodifiableSet());
    return plan(Set.of(chunk), others).orElseThrow().reads().size();
  }

  /** The fewest symbols from which any MDS code of this shape could repair a chunk. */
  public double cutSetBound() {
    return (shape().n() - 1.0) * shape().alpha() / shape().parity();
  }

  /** The one or two cells that are coupled with this one, or none. */
  public List<Cell> coupledWith(Cell cell) {
    int symbol = symbol(cell);
    return layout.group(symbol).symbols().stream()
        .filter(member -> member != symbol)
        .sorted()
        .map(layout::cell)
        .toList();
  }

  /** The index of the chunk's block in the spec. Empty for plain Reed-Solomon, which has none. */
  public OptionalInt blockOf(int chunk) {
    int block = layout.block(checked(chunk));
    return block < 0 ? OptionalInt.empty() : OptionalInt.of(block);
  }

  /** The rows that a repair of the chunk decodes, in ascending order. */
  public List<Integer> majorRows(int chunk) {
    checked(chunk);
    return IntStream.range(0, shape().alpha())
        .filter(r -> layout.isMajor(chunk, r))
        .boxed()
        .toList();
  }

  /**
   * Whether any k chunks give back the data. Immediate for a code made from a shape, a shipped code
   * and plain Reed-Solomon. For another stored spec it tries every loss, or refuses if there are
   * too many.
   */
  public boolean isMds() {
    if (!proved && shape().alpha() > 1 && !ShippedCodes.ALL.contains(spec)) {
      proved = Losses.of(shape()).stream().allMatch(new ParityChecks(layout, thetas)::isDecodable);
      return proved;
    }
    return true;
  }

  @Override
  public String toString() {
    return "ST-RS" + shape();
  }

  private static CodeSpec search(CodeShape shape) {
    if (shape.alpha() > 1) {
      Losses.requireProvable(shape);
    }
    return ThetaSearch.find(BlockChoice.cheapest(shape));
  }

  private static StRsCode proven(CodeSpec spec) {
    StRsCode code = of(spec);
    code.proved = true;
    return code;
  }

  private static int[] checkedThetas(CodeSpec spec, int count) {
    if (spec.thetaBits() != 8 && spec.thetaBits() != 16) {
      throw Layouts.invalid(spec.shape(), "thetas have 8 or 16 bits, not " + spec.thetaBits());
    }
    if (spec.thetas().size() != count) {
      throw Layouts.invalid(
          spec.shape(), "it has " + spec.thetas().size() + " thetas, not " + count);
    }
    int max = (1 << spec.thetaBits()) - 1;
    for (int theta : spec.thetas()) {
      if (theta < 2 || theta > max) {
        throw Layouts.invalid(spec.shape(), "theta " + theta + " is not 2 to " + max);
      }
    }
    return spec.thetas().stream().mapToInt(Integer::intValue).toArray();
  }

  private static Set<Integer> chunks(int from, int to) {
    return IntStream.range(from, to).boxed().collect(toUnmodifiableSet());
  }

  private void check(Set<Integer> wanted, Set<Integer> available) {
    available.forEach(this::checked);
    for (int chunk : wanted) {
      if (available.contains(checked(chunk))) {
        throw new IllegalArgumentException(
            "Chunk " + chunk + " is both wanted and available; leave it out of one set.");
      }
    }
  }

  private int symbol(Cell cell) {
    return layout.symbol(checked(cell.chunk()), checked("row", cell.row(), shape().alpha()));
  }

  private int checked(int chunk) {
    return checked("chunk", chunk, shape().n());
  }

  private int checked(String kind, int index, int count) {
    if (index < 0 || index >= count) {
      throw new IllegalArgumentException(
          "Code " + shape() + " has no " + kind + " " + index + "; pass 0 to " + (count - 1) + ".");
    }
    return index;
  }
}
