package io.shardkeep.codec;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.hadoop.io.erasurecode.ErasureCoderOptions;
import org.apache.hadoop.io.erasurecode.rawcoder.RSRawDecoder;
import org.apache.hadoop.io.erasurecode.rawcoder.RSRawEncoder;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HadoopOracleTest {
  @ParameterizedTest
  @CsvSource({"2,1", "3,2", "9,6", "14,10", "29,25", "64,44"})
  void plainReedSolomonWritesTheSameParityAsHadoop(int n, int k) throws IOException {
    Stripe stripe = new Stripe(StRsCode.of(new CodeShape(n, k, 1)), 1001);
    byte[][] ours = IntStream.range(0, n).mapToObj(stripe::bytes).toArray(byte[][]::new);
    byte[][] parity = new byte[n - k][1001];

    new RSRawEncoder(new ErasureCoderOptions(k, n - k)).encode(Arrays.copyOf(ours, k), parity);

    assertThat(Arrays.copyOfRange(ours, k, n)).isDeepEqualTo(parity);
  }

  @Test
  void hadoopDecodesOurPlainReedSolomon() throws IOException {
    Stripe stripe = new Stripe(Stripe.code("14,10,1"), 1001);
    int[] lost = {1, 4, 9, 12};
    byte[][] left = new byte[14][];
    Arrays.setAll(left, chunk -> Stripe.setOf(lost).contains(chunk) ? null : stripe.bytes(chunk));
    byte[][] rebuilt = new byte[4][1001];

    new RSRawDecoder(new ErasureCoderOptions(10, 4)).decode(left, lost, rebuilt);

    assertThat(rebuilt)
        .isDeepEqualTo(Arrays.stream(lost).mapToObj(stripe::bytes).toArray(byte[][]::new));
  }
}
