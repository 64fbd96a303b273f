package io.shardkeep.internal.stripe;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.contentOf;

import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class DamagedInputTest {
  /** Lengths as Avro writes them: 2^28 - 1, 2^31 - 1 and the most negative. */
  private static final List<byte[]> HUGE =
      Stream.of("feffffff01", "feffffff0f", "ffffffffffffffffff01")
          .map(HexFormat.of()::parseHex)
          .toList();

  @ParameterizedTest
  @EnumSource
  void readsItsSeeds(FuzzTarget target) {
    assertThat(target.seeds()).isNotEmpty().allSatisfy(target::read);
  }

  @ParameterizedTest
  @EnumSource
  void refusesEverySmallDamageByTypeAndInLittleMemory(FuzzTarget target) {
    for (byte[] seed : target.seeds()) {
      for (byte[] input : damaged(seed)) {
        // Now and then the codec warms its kernel on the caller's thread, whatever the input.
        assertThat(Math.min(allocated(target, input), allocated(target, input)))
            .isLessThan(32L << 20);
      }
    }
  }

  private static long allocated(FuzzTarget target, byte[] input) {
    var threads = (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
    long before = threads.getCurrentThreadAllocatedBytes();
    FuzzTarget.refusing(() -> target.read(input));
    return threads.getCurrentThreadAllocatedBytes() - before;
  }

  /** At every place: cut short, another byte, and a huge number. */
  private static List<byte[]> damaged(byte[] seed) {
    List<byte[]> inputs = new ArrayList<>();
    for (int at = 0; at < seed.length; at++) {
      inputs.add(Arrays.copyOf(seed, at));
      List<byte[]> replacements = new ArrayList<>(HUGE);
      for (int value : new int[] {0, 1, 0x7e, 0xff, seed[at] ^ 1, seed[at] + 2}) {
        replacements.add(new byte[] {(byte) value});
      }
      for (byte[] other : replacements) {
        inputs.add(
            ByteBuffer.allocate(seed.length - 1 + other.length)
                .put(seed, 0, at)
                .put(other)
                .put(seed, at + 1, seed.length - at - 1)
                .array());
      }
    }
    return inputs;
  }

  @Test
  void survivesAShortRunOfJazzer(@TempDir Path directory) throws Exception {
    Path log = directory.resolve("log");
    // Linux passes this JVM's peak memory on to its child, where libFuzzer would count it.
    Process jazzer =
        Fuzzer.prepare(FuzzTarget.CATALOG, directory, "-runs=5000", "-seed=1", "-rss_limit_mb=0")
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    try {
      assertThat(jazzer.waitFor()).as(() -> contentOf(log.toFile())).isZero();
      assertThat(log).content().contains("Done 5000 runs");
    } finally {
      jazzer.destroyForcibly();
    }
  }
}
