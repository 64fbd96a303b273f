package io.shardkeep.benchmarks.codec;

import static io.shardkeep.benchmarks.codec.RsStripe.K;
import static io.shardkeep.benchmarks.codec.RsStripe.N;

import com.sun.jna.Function;
import com.sun.jna.Memory;
import com.sun.jna.NativeLibrary;
import com.sun.jna.Pointer;
import java.util.Arrays;
import java.util.stream.IntStream;

/** ISA-L's RS(14,10), at its best: on aligned native memory, with its tables made beforehand. */
final class IsalCoder {
  /** Set to {@code ec_encode_data_avx2} to match a JVM run with {@code -XX:UseAVX=2}. */
  private static final String ROUTINE = System.getProperty("isal.routine", "ec_encode_data");

  private final NativeLibrary library = NativeLibrary.getInstance("isal");
  private final byte[] generator = new byte[N * K];
  private final byte[][] stripe;
  private final Pointer[] chunks = new Pointer[N];
  private final int length;

  /** Throws {@link UnsatisfiedLinkError} if ISA-L is not installed. */
  IsalCoder(int length) {
    this.length = length;
    stripe = RsStripe.random(length);
    for (int chunk = 0; chunk < N; chunk++) {
      chunks[chunk] = allocate(chunk);
      chunks[chunk].write(0, stripe[chunk], 0, length);
    }
    call("gf_gen_cauchy1_matrix", generator, N, K);
  }

  Workload encode() {
    return workload(Arrays.copyOfRange(generator, K * K, N * K), 0, K, N);
  }

  /** Rebuilds the first {@code lost} chunks from the k that follow. */
  Workload rebuild(int lost) {
    byte[] inverse = new byte[K * K];
    call("gf_invert_matrix", Arrays.copyOfRange(generator, lost * K, (lost + K) * K), inverse, K);
    return workload(inverse, lost, 0, lost);
  }

  private Workload workload(byte[] matrix, int firstInput, int from, int to) {
    int count = to - from;
    Memory tables = new Memory(32L * K * count);
    call("ec_init_tables", K, count, matrix, tables);
    Pointer[] inputs = Arrays.copyOfRange(chunks, firstInput, firstInput + K);
    Pointer[] outputs =
        IntStream.range(N, N + count).mapToObj(this::allocate).toArray(Pointer[]::new);
    Function encode = library.getFunction(ROUTINE);
    Object[] arguments = {length, K, count, tables, addresses(inputs), addresses(outputs)};
    return new Workload(
        "ISA-L RS(14,10), " + length / 1024 + " KiB",
        (long) length * (count == 1 ? 1 : K),
        () -> encode.invokeVoid(arguments),
        () ->
            IntStream.range(0, count)
                .allMatch(
                    i -> Arrays.equals(outputs[i].getByteArray(0, length), stripe[from + i])));
  }

  /** Regions start on different cache lines of a page, so that they do not share cache sets. */
  private Pointer allocate(int index) {
    Memory memory = new Memory(length + 8192L);
    memory.clear();
    return memory.align(4096).share(192L * index);
  }

  private static Memory addresses(Pointer[] regions) {
    Memory addresses = new Memory((long) Long.BYTES * regions.length);
    addresses.write(0, regions, 0, regions.length);
    return addresses;
  }

  private void call(String function, Object... arguments) {
    library.getFunction(function).invokeVoid(arguments);
  }
}
