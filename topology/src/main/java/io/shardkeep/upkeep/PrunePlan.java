package io.shardkeep.upkeep;

import io.shardkeep.codec.CodeShape;
import io.shardkeep.internal.Coverage;
import io.shardkeep.internal.OpenArchive;
import io.shardkeep.schemas.internal.Contents;
import io.shardkeep.schemas.internal.Manifest;
import io.shardkeep.schemas.internal.PruneMark;
import io.shardkeep.schemas.internal.StripeIds;
import io.shardkeep.schemas.internal.SymbolFrame;
import io.shardkeep.storage.internal.catalog.Manifests;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** Turns limits of age and size into one horizon, and works out what lies before it. */
final class PrunePlan implements AutoCloseable {
  private final Manifests manifests;
  private final CodeShape shape;
  private final long horizon;
  private final Coverage after;
  private final Coverage doomed = new Coverage(PruneMark.NONE);
  private final Map<String, Manifest> metadataInForce = new HashMap<>();
  private int doomedStripes;
  private long doomedBytes;
  private long keptBytes;

  private PrunePlan(
      Manifests manifests, CodeShape shape, PruneMark old, long byTime, long maxBytes, long now) {
    this.manifests = manifests;
    this.shape = shape;
    horizon = Math.max(old.horizon(), Math.min(now, Math.max(byTime, bySize(maxBytes))));
    after = new Coverage(new PruneMark(horizon, old.ranges()));
    for (Manifest manifest : manifests) {
      if (after.add(manifest)) {
        keptBytes += size(manifest);
      } else {
        doomed.add(manifest);
        doomedStripes++;
        doomedBytes += size(manifest);
      }
      if (!old.covers(manifest.stripe())
          && Math.min(manifest.contents().createdAt(), StripeIds.time(manifest.stripe()))
              < horizon) {
        // Of equals the later stripe wins, which is a copy that an earlier prune made.
        subjects(manifest.contents())
            .forEach(
                subject ->
                    metadataInForce.merge(
                        subject,
                        manifest,
                        (one, other) ->
                            one.contents().createdAt() > other.contents().createdAt()
                                ? one
                                : other));
      }
    }
  }

  static PrunePlan make(OpenArchive archive, long byTime, long maxBytes, long now) {
    while (true) {
      PruneMark old = archive.catalog().refresh().pruneMark();
      Manifests manifests = Manifests.load(archive.catalog(), manifest -> true);
      if (archive.catalog().refresh().pruneMark().equals(old)) {
        return new PrunePlan(manifests, archive.code().shape(), old, byTime, maxBytes, now);
      }
      manifests.close();
    }
  }

  /** What a metadata stripe is the last word on, until a later one has the same subject. */
  private static List<String> subjects(Contents contents) {
    return switch (contents.kind()) {
      case Contents.RECORDS -> List.of();
      case Contents.TOPICS, Contents.GROUPS ->
          contents.topics().stream().map(topic -> contents.kind() + topic.id()).toList();
      // Each schemas stripe adds to those before it, and an unknown kind may do so too.
      default -> List.of(contents.toString());
    };
  }

  private long bySize(long maxBytes) {
    long total = 0;
    for (int i = manifests.size() - 1; i >= 0 && maxBytes < Long.MAX_VALUE; i--) {
      Manifest manifest = manifests.get(i);
      total += size(manifest);
      if (total > maxBytes) {
        return StripeIds.time(manifest.stripe()) + 1;
      }
    }
    return 0;
  }

  private long size(Manifest manifest) {
    return (long) shape.n() * shape.alpha() * SymbolFrame.length(manifest.symbolLength());
  }

  long horizon() {
    return horizon;
  }

  PruneMark mark() {
    return new PruneMark(horizon, after.prunedRanges());
  }

  /** Stripes before the horizon that hold the configs, offsets or schemas in force at it. */
  List<Manifest> stillNeeded() {
    return metadataInForce.values().stream()
        .filter(manifest -> StripeIds.time(manifest.stripe()) < horizon)
        .distinct()
        .toList();
  }

  void forEachDoomed(Consumer<Manifest> visitor) {
    IntStream.range(0, doomedStripes).mapToObj(manifests::get).forEach(visitor);
  }

  PruneResult result(boolean executed, List<String> retired, List<String> problems) {
    return new PruneResult(
        executed,
        Instant.ofEpochMilli(horizon),
        doomedStripes,
        doomedBytes,
        manifests.size() - doomedStripes,
        keptBytes,
        after.name(doomed, after),
        retired,
        problems);
  }

  @Override
  public void close() {
    manifests.close();
  }
}
