package io.shardkeep.benchmarks.codec;

import static io.shardkeep.benchmarks.codec.RsStripe.K;
import static io.shardkeep.benchmarks.codec.RsStripe.N;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.hadoop.io.erasurecode.ErasureCoderOptions;
import org.apache.hadoop.io.erasurecode.rawcoder.RSRawDecoder;
import org.apache.hadoop.io.erasurecode.rawcoder.RSRawEncoder;

/** Hadoop's pure Java RS(14,10). */
final class HadoopCoder {
  private interface Call {
    void into(byte[][] outputs) throws IOException;
  }

  private final ErasureCoderOptions options = new ErasureCoderOptions(K, N - K);
  private final byte[][] stripe;
  private final int length;

  HadoopCoder(int length) {
    this.length = length;
    stripe = RsStripe.random(length);
  }

  Workload encode() {
    RSRawEncoder encoder = new RSRawEncoder(options);
    byte[][] data = Arrays.copyOf(stripe, K);
    return workload(K, N, outputs -> encoder.encode(data, outputs));
  }

  /** Rebuilds the first {@code lost} chunks. */
  Workload rebuild(int lost) {
    RSRawDecoder decoder = new RSRawDecoder(options);
    byte[][] inputs = new byte[N][];
    System.arraycopy(stripe, lost, inputs, lost, K);
    int[] erased = IntStream.range(0, lost).toArray();
    return workload(0, lost, outputs -> decoder.decode(inputs, erased, outputs));
  }

  private Workload workload(int from, int to, Call call) {
    byte[][] outputs = new byte[to - from][length];
    return new Workload(
        "Hadoop RS(14,10), " + length / 1024 + " KiB",
        (long) length * (outputs.length == 1 ? 1 : K),
        () -> {
          try {
            call.into(outputs);
          } catch (IOException e) {
            throw new UncheckedIOException(e);
          }
        },
        () -> Arrays.deepEquals(outputs, Arrays.copyOfRange(stripe, from, to)));
  }
}
