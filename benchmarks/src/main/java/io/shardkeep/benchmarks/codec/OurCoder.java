package io.shardkeep.benchmarks.codec;

import io.shardkeep.codec.CodeShape;
import io.shardkeep.codec.Plan;
import io.shardkeep.codec.Region;
import io.shardkeep.codec.StRsCode;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** One stripe of one of our codes, laid out as in the archiver: an array for each symbol. */
final class OurCoder {
  /** Room for a record's header, which leaves symbols unaligned. */
  private static final int OFFSET = 45;

  private final StRsCode code;
  private final int length;
  private final String name;
  private final Region[] stripe;

  OurCoder(CodeShape shape, int length) {
    this.length = length;
    code = StRsCode.of(shape);
    name = (shape.alpha() == 1 ? "our RS" : "ST-RS") + shape + ", " + length / 1024 + " KiB";
    stripe = new Region[shape.n() * shape.alpha()];
    Random random = new Random(1);
    Arrays.setAll(stripe, unused -> blank());
    Arrays.stream(stripe).forEach(region -> random.nextBytes(region.array()));
    code.encode(stripe, length);
  }

  Workload encode() {
    Set<Integer> parity = chunks(code.shape().k(), code.shape().n(), Set.of());
    Region[] work = without(parity);
    return new Workload(name, dataBytes(), () -> code.encode(work, length), () -> isWhole(work));
  }

  Workload repair(int chunk) {
    long bytes = (long) code.shape().alpha() * length;
    return rebuild(name + ", chunk " + chunk, bytes, Set.of(chunk));
  }

  Workload decode(List<Integer> lost) {
    return rebuild(name + ", lost " + lost, dataBytes(), Set.copyOf(lost));
  }

  private Workload rebuild(String title, long bytes, Set<Integer> lost) {
    Plan plan = code.plan(lost, chunks(0, code.shape().n(), lost)).orElseThrow();
    Region[] work = without(lost);
    return new Workload(title, bytes, () -> plan.run(work, length), () -> isWhole(work));
  }

  /** The slowest loss of n-k chunks: all get a brief trial, and the slowest few a longer one. */
  List<Integer> slowestLoss() {
    int n = code.shape().n();
    List<List<Integer>> losses =
        IntStream.range(0, 1 << n)
            .filter(mask -> Integer.bitCount(mask) == code.shape().parity())
            .mapToObj(
                mask -> IntStream.range(0, n).filter(c -> (mask >> c) % 2 == 1).boxed().toList())
            .toList();
    return slowest(slowest(losses, 8192, 100), length, 1).get(0);
  }

  private List<List<Integer>> slowest(List<List<Integer>> losses, int trialLength, int count) {
    Map<List<Integer>, Long> nanos = new HashMap<>();
    for (List<Integer> loss : losses) {
      Set<Integer> lost = Set.copyOf(loss);
      Plan plan = code.plan(lost, chunks(0, code.shape().n(), lost)).orElseThrow();
      for (int trial = 0; trial < 8; trial++) {
        long start = System.nanoTime();
        plan.run(stripe, trialLength);
        nanos.merge(loss, System.nanoTime() - start, Math::min);
      }
    }
    return nanos.entrySet().stream()
        .sorted(Map.Entry.<List<Integer>, Long>comparingByValue().reversed())
        .limit(count)
        .map(Map.Entry::getKey)
        .toList();
  }

  private long dataBytes() {
    return (long) code.shape().k() * code.shape().alpha() * length;
  }

  private Region[] without(Set<Integer> lost) {
    Region[] work = new Region[stripe.length];
    Arrays.setAll(work, i -> lost.contains(i / code.shape().alpha()) ? blank() : stripe[i]);
    return work;
  }

  private boolean isWhole(Region[] work) {
    int end = OFFSET + length;
    return IntStream.range(0, work.length)
        .allMatch(i -> Arrays.equals(work[i].array(), OFFSET, end, stripe[i].array(), OFFSET, end));
  }

  private Region blank() {
    return new Region(new byte[OFFSET + length], OFFSET);
  }

  private static Set<Integer> chunks(int from, int to, Set<Integer> except) {
    return IntStream.range(from, to)
        .boxed()
        .filter(chunk -> !except.contains(chunk))
        .collect(Collectors.toSet());
  }
}
