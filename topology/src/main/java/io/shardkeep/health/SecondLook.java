package io.shardkeep.health;

import static java.util.Objects.requireNonNull;

import io.shardkeep.internal.OpenArchive;
import io.shardkeep.internal.stripe.StripeReader;
import io.shardkeep.schemas.internal.Home;
import io.shardkeep.schemas.internal.Manifest;
import io.shardkeep.storage.internal.Condition;
import io.shardkeep.storage.internal.catalog.ArchiveState;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Tells a chunk that cannot be read from a volume that does not answer. Thread-safe. */
final class SecondLook {
  private final OpenArchive archive;
  private final StripeReader reader;
  private final ArchiveState state;
  private final Set<Home> answering = ConcurrentHashMap.newKeySet();

  SecondLook(
      OpenArchive archive,
      StripeReader reader,
      ArchiveState state,
      Map<Home, Condition> conditions) {
    this.archive = archive;
    this.reader = reader;
    this.state = state;
    conditions.keySet().stream()
        .filter(home -> requireNonNull(conditions.get(home)).readable())
        .forEach(answering::add);
  }

  boolean failsAgain(Manifest manifest, int chunk) {
    return state
        .home(chunk, manifest.chunks().get(chunk).home())
        .filter(home -> answers(home) && !reader.isSound(manifest, chunk) && answers(home))
        .isPresent();
  }

  /**
   * A volume that fails once is not asked again, so it costs one time-out and not one per stripe.
   */
  private boolean answers(Home home) {
    if (answering.contains(home) && !archive.volumes().probe(home).readable()) {
      answering.remove(home);
    }
    return answering.contains(home);
  }
}
