package io.shardkeep.codec;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/** Makes one code's plans, and keeps those that were used most recently. */
final class Planner {
  private static final int MAX_CACHED = 128;

  private record Request(Set<Integer> wanted, Set<Integer> available, boolean wholeChunks) {}

  private final Layout layout;
  private final int[] thetas;
  private final int alignment;
  private final Kernel kernel;
  private final ParityChecks checks;
  private final Map<Request, Plan> cache = new LinkedHashMap<>(16, 0.75f, true);

  Planner(Layout layout, int[] thetas, int alignment, Kernel kernel) {
    this.layout = layout;
    this.thetas = thetas;
    this.alignment = alignment;
    this.kernel = kernel;
    checks = new ParityChecks(layout, thetas);
  }

  /** Empty with fewer than k chunks, which in an MDS code determine no other chunk. */
  Optional<Plan> plan(Set<Integer> wanted, Set<Integer> available, boolean wholeChunks) {
    if (available.size() < layout.shape.k() && (wholeChunks || !wanted.isEmpty())) {
      return Optional.empty();
    }
    Request request = new Request(Set.copyOf(wanted), Set.copyOf(available), wholeChunks);
    Plan plan;
    synchronized (cache) {
      plan = cache.get(request);
    }
    if (plan == null) {
      plan = compile(request);
      synchronized (cache) {
        cache.put(request, plan);
        if (cache.size() > MAX_CACHED) {
          cache.remove(cache.keySet().iterator().next());
        }
      }
    }
    return Optional.of(plan);
  }

  private Plan compile(Request request) {
    int[] sources =
        request.available().stream().mapToInt(c -> c).sorted().limit(layout.shape.k()).toArray();
    Program program = write(request, sources).build(kernel, alignment);
    IntStream reads =
        request.wholeChunks()
            ? Arrays.stream(sources)
                .flatMap(c -> IntStream.range(layout.symbol(c, 0), layout.symbol(c + 1, 0)))
            : Arrays.stream(program.reads());
    return new CompiledPlan(reads.mapToObj(layout::cell).toList(), program);
  }

  private ProgramBuilder write(Request request, int[] sources) {
    if (request.wanted().isEmpty()) {
      return new ProgramBuilder(layout.symbols());
    }
    if (request.wanted().size() == 1 && !request.wholeChunks()) {
      int chunk = request.wanted().iterator().next();
      Optional<Repair> repair =
          new RepairPlanner(layout, checks, chunk, request.available()).cheapest();
      if (repair.isPresent()) {
        return repair.get().program();
      }
    }
    return new Decoder(layout, thetas, sources).rebuild(request.wanted());
  }
}
