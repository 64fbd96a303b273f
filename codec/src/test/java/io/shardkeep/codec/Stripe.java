package io.shardkeep.codec;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** An encoded stripe of seeded bytes, at uneven offsets in dirty arrays. */
final class Stripe {
  private final StRsCode code;
  private final int length;
  private final Random random;
  final Region[] symbols;

  Stripe(StRsCode code, int length) {
    this.code = code;
    this.length = length;
    random = new Random(length);
    symbols = new Region[code.shape().n() * code.shape().alpha()];
    Arrays.setAll(symbols, unused -> dirty());
    byte[][] before = snapshot(symbols);
    code.encode(symbols, length);
    for (int i = 0; i < code.shape().k() * code.shape().alpha(); i++) {
      assertThat(symbols[i].array()).isEqualTo(before[i]);
    }
  }

  static Stream<StRsCode> shippedAndPlain() {
    return Stream.concat(
        Stream.of("2,1,1", "3,2,1", "14,10,1").map(Stripe::code),
        StRsCode.shipped().stream().map(StRsCode::of));
  }

  static StRsCode code(String shape) {
    return StRsCode.of(CodeShape.parse(shape));
  }

  static Set<Integer> allBut(StRsCode code, Set<Integer> lost) {
    return IntStream.range(0, code.shape().n())
        .boxed()
        .filter(c -> !lost.contains(c))
        .collect(Collectors.toSet());
  }

  static Set<Integer> setOf(int[] chunks) {
    return Arrays.stream(chunks).boxed().collect(Collectors.toSet());
  }

  byte[] bytes(int symbol) {
    Region region = symbols[symbol];
    return Arrays.copyOfRange(region.array(), region.offset(), region.offset() + length);
  }

  Plan assertRebuilds(Set<Integer> wanted, Set<Integer> lost) {
    Plan plan = code.plan(wanted, allBut(code, lost)).orElseThrow();
    assertRebuilds(plan, wanted, lost);
    return plan;
  }

  /** Withholds all that the plan does not name, and checks that only the wanted bytes change. */
  void assertRebuilds(Plan plan, Set<Integer> wanted, Set<Integer> lost) {
    int alpha = code.shape().alpha();
    assertThat(plan.reads().stream().map(Cell::chunk).filter(lost::contains).count()).isZero();
    Region[] given = new Region[symbols.length];
    for (Cell cell : plan.reads()) {
      int symbol = cell.chunk() * alpha + cell.row();
      given[symbol] = symbols[symbol];
    }
    int[] rebuilt =
        IntStream.range(0, given.length).filter(s -> wanted.contains(s / alpha)).toArray();
    for (int symbol : rebuilt) {
      given[symbol] = dirty();
    }
    byte[][] expected = snapshot(given);
    for (int symbol : rebuilt) {
      System.arraycopy(bytes(symbol), 0, expected[symbol], given[symbol].offset(), length);
    }
    plan.run(given, length);
    assertThat(Arrays.deepEquals(snapshot(given), expected))
        .as("%s rebuilds %s after losing %s, at length %d", code, wanted, lost, length)
        .isTrue();
  }

  private Region dirty() {
    int offset = random.nextInt(50);
    byte[] array = new byte[offset + length + random.nextInt(3)];
    random.nextBytes(array);
    return new Region(array, offset);
  }

  private static byte[][] snapshot(Region[] regions) {
    return Arrays.stream(regions)
        .map(r -> r == null ? null : r.array().clone())
        .toArray(byte[][]::new);
  }
}
