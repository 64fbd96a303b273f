package io.shardkeep.codec;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Builds codewords from the formulas in docs/st-rs.md, sharing no code with the encoder. */
class DefinitionTest {
  private static final int[] INVERSES =
      IntStream.range(0, 256)
          .map(a -> IntStream.range(0, 256).filter(b -> times(a, b) == 1).findFirst().orElse(0))
          .toArray();

  @ParameterizedTest
  @MethodSource("io.shardkeep.codec.Stripe#shippedAndPlain")
  void encodesTheCodewordsThatTheFormulasDefine(StRsCode code) {
    CodeShape shape = code.shape();
    int elements = 3;
    int length = elements * code.alignment();
    byte[][] expected = new byte[shape.n() * shape.alpha()][length];
    Random random = new Random(1);
    for (int element = 0; element < elements; element++) {
      int[][] stored = couple(code.spec(), baseCodewords(code.spec(), random));
      for (int s = 0; s < expected.length; s++) {
        for (int half = 0; half < code.alignment(); half++) {
          int value = stored[s % shape.alpha()][s / shape.alpha()];
          expected[s][half * elements + element] = (byte) (value >> (8 * half));
        }
      }
    }
    int data = shape.k() * shape.alpha();
    Region[] stripe = new Region[expected.length];
    Arrays.setAll(stripe, s -> new Region(s < data ? expected[s].clone() : new byte[length], 0));

    code.encode(stripe, length);

    assertThat(Arrays.stream(stripe).map(Region::array).toArray(byte[][]::new))
        .isDeepEqualTo(expected);
  }

  @Test
  void everyNonZeroElementOfTheExtensionFieldHasAnInverse() {
    assertThat(IntStream.range(1, 1 << 16).filter(a -> wideTimes(a, Field.inverse(a)) != 1))
        .isEmpty();
  }

  private static int[][] baseCodewords(CodeSpec spec, Random random) {
    CodeShape shape = spec.shape();
    int[][] u = new int[shape.alpha()][shape.n()];
    for (int[] row : u) {
      for (int j = 0; j < shape.k(); j++) {
        row[j] = random.nextInt(1 << spec.thetaBits());
        for (int p = shape.k(); p < shape.n(); p++) {
          row[p] ^= wideTimes(INVERSES[p ^ j], row[j]);
        }
      }
    }
    return u;
  }

  private static int[][] couple(CodeSpec spec, int[][] u) {
    int[][] x = Arrays.stream(u).map(int[]::clone).toArray(int[][]::new);
    int q = spec.base();
    int first = 0;
    int next = 0;
    for (Block block : spec.blocks()) {
      int s = 2 * q - block.width();
      int step = (int) Math.pow(q, block.layer());
      for (int i = 1; i < q; i++) {
        for (int j = 0; j < i; j++) {
          for (int e = 0; e < (j < s ? 1 : 2); e++) {
            int theta = spec.thetas().get(next++);
            int lower = first + (j < s ? j : 2 * j - s) + e;
            int upper = first + (i < s ? i : 2 * i - s) + e;
            for (int origin = 0; origin < u.length; origin++) {
              if (origin / step % q == 0) {
                int ri = origin + i * step;
                int rj = origin + j * step;
                int neighbour = j < s && i >= s ? u[rj][upper + 1] : 0;
                x[rj][upper] ^= u[ri][lower];
                x[ri][lower] ^= wideTimes(theta, u[rj][upper] ^ neighbour);
              }
            }
          }
        }
      }
      first += block.width();
    }
    assertThat(spec.thetas()).hasSize(next);
    return x;
  }

  private static int wideTimes(int a, int b) {
    int top = times(a >> 8, b >> 8);
    int low = times(a & 255, b & 255) ^ times(0x20, top);
    return low | ((times(a & 255, b >> 8) ^ times(a >> 8, b & 255) ^ top) << 8);
  }

  private static int times(int a, int b) {
    int product = 0;
    for (int bit = 7; bit >= 0; bit--) {
      product = (product << 1) ^ (product >= 128 ? 0x11D : 0) ^ (((b >> bit) & 1) * a);
    }
    return product;
  }
}
