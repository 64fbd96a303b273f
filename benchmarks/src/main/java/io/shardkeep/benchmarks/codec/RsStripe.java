package io.shardkeep.benchmarks.codec;

import io.shardkeep.codec.CodeShape;
import io.shardkeep.codec.Region;
import io.shardkeep.codec.StRsCode;
import java.util.Arrays;
import java.util.Random;

/** The RS(14,10) stripe that the other coders work on. Their output must match ours. */
final class RsStripe {
  static final int N = 14;
  static final int K = 10;

  private RsStripe() {}

  static byte[][] random(int length) {
    byte[][] chunks = new byte[N][length];
    Arrays.stream(chunks).forEach(new Random(1)::nextBytes);
    Region[] regions = Arrays.stream(chunks).map(c -> new Region(c, 0)).toArray(Region[]::new);
    StRsCode.of(new CodeShape(N, K, 1)).encode(regions, length);
    return chunks;
  }
}
