package io.shardkeep.repair;

import io.shardkeep.schemas.internal.Damage;
import io.shardkeep.schemas.internal.Manifest;
import io.shardkeep.schemas.internal.RepairRequest;
import io.shardkeep.schemas.internal.RepairTask;
import io.shardkeep.storage.internal.catalog.ArchiveState;
import io.shardkeep.storage.internal.catalog.Catalog;
import io.shardkeep.storage.internal.catalog.StripeFeed;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Drops the tasks that the catalog has overtaken, so that a request can be run twice. */
final class Revisions implements AutoCloseable {
  private static final int MAX_REMEMBERED = 100_000;

  private final Catalog catalog;
  private final Map<UUID, Integer> latest = new HashMap<>();
  private final Map<UUID, Damage> damage = new HashMap<>();
  private @Nullable StripeFeed feed;
  private long from;

  Revisions(Catalog catalog) {
    this.catalog = catalog;
  }

  synchronized List<RepairTask> stillDue(RepairRequest request) {
    ArchiveState state = catalog.refresh();
    if (!request.archive().equals(state.description().archive())) {
      return List.of();
    }
    if (feed == null
        || request.catalogOffset() < from
        || (request.catalogOffset() > from && latest.size() + damage.size() > MAX_REMEMBERED)) {
      close();
      from = request.catalogOffset();
      feed = catalog.feed(from);
    }
    feed.read(
        new StripeFeed.Visitor() {
          @Override
          public void manifest(Manifest manifest, byte[] stored) {

            if (manifest.revision() > 0) {
              latest.put(manifest.stripe(), manifest.revision());
            }
          }

          @Override
          public void damage(Damage found) {
            damage.put(found.stripe(), found);
          }
        });
    return request.tasks().stream()
        .filter(
            task ->
                task.fits(state.description())
                    && !state.pruneMark().covers(task.manifest().stripe()))
        .filter(
            task -> latest.getOrDefault(task.manifest().stripe(), 0) <= task.manifest().revision())
        .map(this::withLaterDamage)
        .toList();
  }

  /** A note of the repair would replace what a verify has found since the request. */
  private RepairTask withLaterDamage(RepairTask task) {
    Damage found = damage.get(task.manifest().stripe());
    List<Integer> bad = found == null ? List.of() : found.stillIn(task.manifest());
    return new RepairTask(
        task.manifest(), task.wanted(), union(task.lost(), bad), union(task.damaged(), bad));
  }

  private static List<Integer> union(List<Integer> one, List<Integer> other) {
    return Stream.concat(one.stream(), other.stream()).distinct().sorted().toList();
  }

  @Override
  public synchronized void close() {
    latest.clear();
    damage.clear();
    if (feed != null) {
      feed.close();
      feed = null;
    }
  }
}
