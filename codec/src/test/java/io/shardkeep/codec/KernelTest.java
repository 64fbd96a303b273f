package io.shardkeep.codec;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class KernelTest {
  private static final Kernel SCALAR = new ScalarKernel();
  private static final Kernel WRONG =
      (step, arrays, offsets, length) -> SCALAR.run(step, arrays, offsets, length - 1);

  static List<Kernel> kernels() throws ReflectiveOperationException {
    return List.of(SCALAR, Kernels.vector());
  }

  @ParameterizedTest
  @MethodSource("kernels")
  void matchesTheFieldAtAwkwardLengthsAndOffsetsInDirtyBuffers(Kernel kernel) {
    Random random = new Random(1);
    for (int length = 0; length < 400; length++) {
      int inputs = 1 + random.nextInt(7);
      int[][] matrix = new int[1 + random.nextInt(Kernel.MAX_OUTPUTS)][];
      Arrays.setAll(
          matrix,
          i -> random.ints(inputs, -128, 256).map(c -> c < 0 ? Math.min(-c % 4, 1) : c).toArray());
      int slots = inputs + matrix.length;
      Step step =
          new Step(
              IntStream.range(0, inputs).toArray(),
              IntStream.range(inputs, slots).toArray(),
              matrix);
      int[] offsets = random.ints(slots, 0, 70).toArray();
      byte[][] arrays = new byte[slots][];
      for (int slot = 0; slot < slots; slot++) {
        arrays[slot] = new byte[offsets[slot] + length + random.nextInt(2) * 70];
        random.nextBytes(arrays[slot]);
      }
      byte[][] expected = Arrays.stream(arrays).map(byte[]::clone).toArray(byte[][]::new);
      ScalarKernel.byteByByte(step, expected, offsets, 0, length);

      kernel.run(step, arrays, offsets, length);

      assertThat(arrays).as("length %d", length).isDeepEqualTo(expected);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"6,4,8", "10,7,3", "14,10,4", "29,25,4"})
  void theVectorKernelEncodesAndRebuildsAsTheScalarOneDoes(String shape)
      throws ReflectiveOperationException {
    CodeSpec spec = Stripe.code(shape).spec();
    Stripe scalar = new Stripe(new StRsCode(spec, SCALAR), 1234);
    Stripe vector = new Stripe(new StRsCode(spec, Kernels.vector()), 1234);
    for (int symbol = 0; symbol < scalar.symbols.length; symbol++) {
      assertThat(vector.bytes(symbol)).isEqualTo(scalar.bytes(symbol));
    }
    vector.assertRebuilds(Set.of(2), Set.of(2));
    vector.assertRebuilds(Set.of(0, 5), Set.of(0, 5));
  }

  @Test
  void theSelfTestTellsAGoodKernelFromABadOne() {
    assertThat(new KernelDrill().isCorrect(SCALAR)).isTrue();
    assertThat(new KernelDrill().isCorrect(WRONG)).isFalse();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void handsOverToAFasterKernelOnlyIfItIsCorrect(boolean correct) {
    Kernel slow =
        (step, arrays, offsets, length) -> {
          for (int i = 0; i < (length < 256 ? 20 : 1); i++) {
            SCALAR.run(step, arrays, offsets, length);
          }
        };
    Kernel handover = new HandoverKernel(slow, correct ? SCALAR : WRONG);
    StRsCode code = new StRsCode(Stripe.code("6,4,2").spec(), handover);
    while (handover.toString().endsWith("(warming up)")) {
      new Stripe(code, 1 << 16).assertRebuilds(Set.of(0), Set.of(0));
    }
    assertThat(handover).hasToString((correct ? SCALAR : slow).toString());
  }

  @Test
  void allocatesNothingPerTile() {
    StRsCode code = new StRsCode(Stripe.code("14,10,4").spec(), SCALAR);
    int length = 1 << 20;
    Region[] stripe = new Region[56];
    Arrays.setAll(stripe, unused -> new Region(new byte[length], 0));
    code.encode(stripe, length);
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    long before = threads.getCurrentThreadAllocatedBytes();
    code.encode(stripe, length);
    assertThat(threads.getCurrentThreadAllocatedBytes() - before).isLessThan(2048);
  }
}
