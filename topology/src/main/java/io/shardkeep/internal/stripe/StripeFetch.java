package io.shardkeep.internal.stripe;

import static java.util.Objects.requireNonNull;

import io.shardkeep.codec.Plan;
import io.shardkeep.codec.StRsCode;
import io.shardkeep.internal.Threads;
import io.shardkeep.schemas.internal.DamagedDataException;
import io.shardkeep.schemas.internal.Home;
import io.shardkeep.schemas.internal.Manifest;
import io.shardkeep.schemas.internal.SymbolFrame;
import io.shardkeep.storage.internal.StoreException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Gets some chunks of one stripe. The first reads start at once; {@link #finish} checks every
 * symbol, counts a chunk with a bad one as lost, and plans again until it has what is wanted.
 */
public final class StripeFetch {
  private final StripeReader reader;
  private final Manifest manifest;
  private final Set<Integer> wanted;
  private final boolean wholeChunks;
  private final SymbolArray symbols;
  private final Map<Integer, Home> homes = new HashMap<>();
  private final Set<Integer> available = new TreeSet<>();
  private final Set<Integer> lastResort = new TreeSet<>();
  private final Set<Integer> retried = new TreeSet<>();
  private final Set<Integer> bad = new TreeSet<>();
  private final Set<Integer> rebuilt = new TreeSet<>();
  private final List<Read> reads = new ArrayList<>();
  private @Nullable Plan plan;
  private boolean possible;

  private record Read(Home home, List<Integer> rows, CompletableFuture<List<byte[]>> frames) {}

  StripeFetch(
      StripeReader reader,
      Manifest manifest,
      Set<Integer> wanted,
      Set<Integer> suspect,
      boolean wholeChunks) {
    this.reader = reader;
    this.manifest = manifest;
    this.wanted = wanted;
    this.wholeChunks = wholeChunks;
    symbols = reader.emptyArray(manifest);
    for (int i = 0; i < manifest.chunks().size(); i++) {
      int chunk = i;
      reader
          .home(manifest, chunk)
          .ifPresent(
              home -> {
                homes.put(chunk, home);
                (suspect.contains(chunk) || reader.volumes().isShunned(home)
                        ? lastResort
                        : available)
                    .add(chunk);
              });
    }
    startReads();
  }

  public Manifest manifest() {
    return manifest;
  }

  /**
   * The array with all wanted chunks, each matching the manifest's checksums.
   *
   * @throws DamagedDataException if fewer than k chunks are sound
   */
  public SymbolArray finish() {
    while (!collect() || !possible) {
      startReads();
      if (!possible) {
        reader
            .volumes()
            .requireNoDenial(
                homes.values().stream().filter(home -> !available.contains(home.chunk())).toList());
        throw new DamagedDataException(
            "Only "
                + available.size()
                + " chunks of stripe "
                + manifest.stripe()
                + " can be read, and "
                + reader.code().shape().k()
                + " are needed.");
      }
    }
    if (plan != null) {
      symbols.rebuild(plan, rebuilt);
      if (!rebuilt.stream()
          .allMatch(chunk -> rows().stream().allMatch(row -> matches(chunk, row)))) {
        throw new DamagedDataException(
            "Symbols rebuilt for stripe " + manifest.stripe() + " do not match its manifest.");
      }
    }
    return symbols;
  }

  boolean firstReadsSucceed() {
    return collect() && rebuilt.isEmpty();
  }

  /** The size of the reads that are under way. */
  public long requestedBytes() {
    return reads.stream().mapToLong(read -> read.rows.size()).sum()
        * SymbolFrame.length(manifest.symbolLength());
  }

  /** Chunks whose volume answered with a missing, foreign or corrupt symbol. */
  public Set<Integer> bad() {
    return bad;
  }

  /** Wanted chunks that could not be read, for whatever reason. */
  public Set<Integer> unread() {
    return rebuilt;
  }

  private void startReads() {
    possible = choosePlan();
    if (!possible && admitLastResort()) {
      possible = choosePlan();
    }
    if (!possible) {
      return;
    }
    Map<Integer, Set<Integer>> cells = new TreeMap<>();
    wanted.stream()
        .filter(available::contains)
        .forEach(chunk -> cells.put(chunk, new TreeSet<>(rows())));
    if (plan != null) {
      plan.reads()
          .forEach(
              cell ->
                  cells.computeIfAbsent(cell.chunk(), chunk -> new TreeSet<>()).add(cell.row()));
    }
    cells.forEach(
        (chunk, rows) -> {
          List<Integer> missing = rows.stream().filter(row -> !symbols.has(chunk, row)).toList();
          if (!missing.isEmpty()) {
            Home home = requireNonNull(homes.get(chunk));
            reads.add(new Read(home, missing, reader.read(home, manifest, missing)));
          }
        });
  }

  private boolean admitLastResort() {
    lastResort.removeIf(chunk -> !reader.worthAnotherTry(requireNonNull(homes.get(chunk))));
    boolean any = available.addAll(lastResort);
    lastResort.clear();
    return any;
  }

  private boolean choosePlan() {
    rebuilt.clear();
    wanted.stream().filter(chunk -> !available.contains(chunk)).forEach(rebuilt::add);
    plan = null;
    if (rebuilt.isEmpty()) {
      return true;
    }
    StRsCode code = reader.code();
    plan =
        (wholeChunks
                ? code.decodePlan(Set.copyOf(rebuilt), Set.copyOf(available))
                : code.plan(Set.copyOf(rebuilt), Set.copyOf(available)))
            .orElse(null);
    return plan != null;
  }

  /** Waits for the reads under way, and returns whether all were good. */
  private boolean collect() {
    int before = available.size();
    for (Read read : reads) {
      int chunk = read.home.chunk();
      try {
        List<byte[]> frames = Threads.join(read.frames);
        for (int i = 0; i < read.rows.size(); i++) {
          int row = read.rows.get(i);
          if (!symbols.offer(chunk, row, frames.get(i)) || !matches(chunk, row)) {
            bad.add(chunk);
            available.remove(chunk);
          }
        }
      } catch (StoreException e) {
        reader.volumes().shun(read.home, e.getMessage());
        available.remove(chunk);
        if (retried.add(chunk)) {
          lastResort.add(chunk);
        }
      }
    }
    reads.clear();
    return available.size() == before;
  }

  private boolean matches(int chunk, int row) {
    // A catalog rebuild has no checksums yet, only those in the frames.
    return manifest.checksums().limit() == 0
        || symbols.checksum(chunk, row)
            == manifest.checksum(chunk * reader.code().shape().alpha() + row);
  }

  private List<Integer> rows() {
    return IntStream.range(0, reader.code().shape().alpha()).boxed().toList();
  }
}
