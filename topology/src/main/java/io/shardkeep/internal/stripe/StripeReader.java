package io.shardkeep.internal.stripe;

import io.shardkeep.codec.StRsCode;
import io.shardkeep.internal.Deadline;
import io.shardkeep.internal.Volumes;
import io.shardkeep.schemas.ShardkeepException;
import io.shardkeep.schemas.internal.Description;
import io.shardkeep.schemas.internal.Home;
import io.shardkeep.schemas.internal.Manifest;
import io.shardkeep.schemas.internal.SymbolFrame;
import io.shardkeep.storage.internal.ChunkAddress;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Starts the fetches of one job, and counts the bytes that they bring. Thread-safe. */
public final class StripeReader {
  private final Description description;
  private final StRsCode code;
  private final Volumes volumes;
  private final BiFunction<Integer, Integer, Optional<Home>> homes;
  private final Map<Home, Deadline> nextProbe = new ConcurrentHashMap<>();
  private final LongAdder fetched = new LongAdder();

  /** {@code homes} finds a home by chunk and id. */
  public StripeReader(
      Description description,
      StRsCode code,
      Volumes volumes,
      BiFunction<Integer, Integer, Optional<Home>> homes) {
    this.description = description;
    this.code = code;
    this.volumes = volumes;
    this.homes = homes;
  }

  /** Fetches the data chunks, or any k if some are gone. */
  public StripeFetch data(Manifest manifest, Collection<Integer> suspect) {
    return new StripeFetch(this, manifest, chunks(code.shape().k()), Set.copyOf(suspect), true);
  }

  /** Fetches every chunk that can be read, and rebuilds the rest. */
  public StripeFetch all(Manifest manifest) {
    return new StripeFetch(this, manifest, chunks(code.shape().n()), Set.of(), true);
  }

  /** Fetches the least that gives the wanted chunks, reading lost ones only as a last resort. */
  public StripeFetch cheapest(Manifest manifest, Set<Integer> wanted, Collection<Integer> lost) {
    return new StripeFetch(this, manifest, wanted, Set.copyOf(lost), false);
  }

  /** Fetches k whole chunks for the wanted ones, as Reed-Solomon must. */
  public StripeFetch whole(Manifest manifest, Set<Integer> wanted, Collection<Integer> lost) {
    return new StripeFetch(this, manifest, wanted, Set.copyOf(lost), true);
  }

  /** Reads one chunk to see whether it is the one that the manifest describes. */
  public boolean isSound(Manifest manifest, int chunk) {
    return new StripeFetch(this, manifest, Set.of(chunk), Set.of(), true).firstReadsSucceed();
  }

  /** Bytes of symbols that stores have returned. */
  public long fetchedBytes() {
    return fetched.sum();
  }

  public static ChunkAddress address(Manifest manifest, int chunk) {
    return new ChunkAddress(
        manifest.stripe(),
        manifest.lane(),
        manifest.chunks().get(chunk).offsets(),
        SymbolFrame.length(manifest.symbolLength()));
  }

  private static Set<Integer> chunks(int count) {
    return IntStream.range(0, count).boxed().collect(Collectors.toSet());
  }

  StRsCode code() {
    return code;
  }

  Volumes volumes() {
    return volumes;
  }

  SymbolArray emptyArray(Manifest manifest) {
    return new SymbolArray(
        code,
        new SymbolFrame(
            description.archive(),
            manifest.stripe(),
            0,
            0,
            manifest.stripeLength(),
            manifest.symbolLength()));
  }

  Optional<Home> home(Manifest manifest, int chunk) {
    int id = manifest.chunks().get(chunk).home();
    return id == 0 ? Optional.empty() : homes.apply(chunk, id);
  }

  /** Whether a volume that readers pass over answers after all. It is asked every 20 s at most. */
  boolean worthAnotherTry(Home home) {
    if (volumes.isShunned(home) && nextProbe.getOrDefault(home, Deadline.now()).passed()) {
      volumes.probe(home);
      nextProbe.put(home, Deadline.in(Duration.ofSeconds(20)));
    }
    return !volumes.isShunned(home);
  }

  CompletableFuture<List<byte[]>> read(Home home, Manifest manifest, List<Integer> rows) {
    try {
      return volumes
          .get(home)
          .read(address(manifest, home.chunk()), rows)
          .thenApply(
              frames -> {
                frames.forEach(frame -> fetched.add(frame.length));
                return frames;
              });
    } catch (ShardkeepException e) {
      return CompletableFuture.failedFuture(e);
    }
  }
}
