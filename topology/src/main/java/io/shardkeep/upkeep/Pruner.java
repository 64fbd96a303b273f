package io.shardkeep.upkeep;

import io.shardkeep.internal.OpenArchive;
import io.shardkeep.internal.Require;
import io.shardkeep.internal.Threads;
import io.shardkeep.internal.stripe.Pieces;
import io.shardkeep.internal.stripe.Stripe;
import io.shardkeep.internal.stripe.StripeReader;
import io.shardkeep.internal.stripe.StripeWriter;
import io.shardkeep.schemas.ShardkeepException;
import io.shardkeep.schemas.internal.Contents;
import io.shardkeep.schemas.internal.Damage;
import io.shardkeep.schemas.internal.DamagedDataException;
import io.shardkeep.schemas.internal.Manifest;
import io.shardkeep.schemas.internal.PruneMark;
import io.shardkeep.schemas.internal.Report;
import io.shardkeep.storage.internal.catalog.ArchiveState;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Removes the oldest stripes. Age counts from when a stripe was sealed, not from its records'
 * timestamps. Get one from {@link io.shardkeep.Archive#pruner()}. It needs no key.
 */
public final class Pruner {
  private static final Duration CARRY_PATIENCE = Duration.ofMinutes(1);
  private static final Duration REPORT_LIFE = Duration.ofDays(7);
  private static final int REMOVAL_BATCH = 10_000;

  private final OpenArchive archive;
  private @Nullable Duration age;
  private @Nullable Instant before;
  private long maxBytes = Long.MAX_VALUE;
  private Duration retiredGrace = Duration.ofHours(1);
  private boolean dropUnreadable;

  /** Not part of the API. */
  public Pruner(OpenArchive archive) {
    this.archive = archive;
  }

  public Pruner olderThan(Duration time) {
    age = Require.atLeast("The age", time, Duration.ZERO);
    return this;
  }

  /** Removes the stripes that were sealed before this moment, which must not lie ahead. */
  public Pruner before(Instant moment) {
    if (moment.isAfter(Instant.now())) {
      throw new IllegalArgumentException(
          moment + " lies in the future. Give a time that has passed.");
    }
    before = moment;
    return this;
  }

  /** Keeps the newest stripes that fit in this many bytes, parity included. */
  public Pruner maxBytes(long bytes) {
    maxBytes = Require.between("The size", bytes, 0, Long.MAX_VALUE);
    return this;
  }

  /**
   * How long a replaced volume stays, for archivers that have not moved yet. The default is an
   * hour.
   */
  public Pruner retiredGrace(Duration time) {
    retiredGrace = Require.atLeast("The grace period", time, Duration.ZERO);
    return this;
  }

  /** Prunes even the last copy of configs, offsets or schemas, if its chunks cannot be read. */
  public Pruner dropUnreadable(boolean on) {
    dropUnreadable = on;
    return this;
  }

  /** Says what {@link #execute} would do, and changes nothing. */
  public PruneResult plan() {
    return run(false);
  }

  /**
   * Prunes. With no limit set, it only frees what earlier prunes and repairs left. The mark comes
   * first and the freeing after, so a crash leaves nothing worse than space to free.
   */
  public PruneResult execute() {
    return run(true);
  }

  private PruneResult run(boolean execute) {
    long now = System.currentTimeMillis();
    long byTime =
        Math.max(
            age == null ? 0 : now - age.toMillis(), before == null ? 0 : before.toEpochMilli());
    try (PrunePlan plan = PrunePlan.make(archive, byTime, maxBytes, now)) {
      if (execute && plan.horizon() > 0) {
        carryForward(plan.stillNeeded());
        mark(plan.mark());
      }
      Reclaim reclaim = Reclaim.survey(archive, plan.horizon(), now - retiredGrace.toMillis());
      List<String> problems = List.of();
      if (execute) {
        problems = reclaim.free();
        forget(plan, now);
      }
      return plan.result(execute, reclaim.retired(), problems);
    }
  }

  /** Copies the metadata that restores still need into new stripes, byte for byte. */
  private void carryForward(List<Manifest> needed) {
    if (needed.isEmpty()) {
      return;
    }
    StripeReader reader = archive.reader();
    try (StripeWriter writer =
        new StripeWriter(archive, StripeWriter.defaultQuorum(archive.code().shape()))) {
      for (Manifest manifest : needed) {
        writer
            .problem()
            .ifPresent(
                problem -> {
                  throw new ShardkeepException("Nothing was pruned. " + problem);
                });
        byte[] bytes;
        try {
          bytes = reader.data(manifest, List.of()).finish().data();
        } catch (DamagedDataException e) {
          giveUp(manifest.contents());
          continue;
        }
        CompletableFuture<Manifest> committed =
            writer.write(writer.encode(new Stripe(manifest.contents(), Pieces.of(bytes))));
        CompletableFuture.delayedExecutor(CARRY_PATIENCE.toSeconds(), TimeUnit.SECONDS)
            .execute(
                () ->
                    committed.completeExceptionally(
                        new ShardkeepException(
                            "Nothing was pruned, because chunks cannot be written. See `shardkeep status`.")));
        Threads.join(committed);
      }
    }
  }

  private void giveUp(Contents contents) {
    String subject =
        "The archived " + contents.kind() + " of " + Instant.ofEpochMilli(contents.createdAt());
    if (!dropUnreadable) {
      throw new ShardkeepException(
          subject
              + " are still needed and cannot be read. Bring their chunks back, or give them up with --drop-unreadable; nothing was pruned.");
    }
    LoggerFactory.getLogger(Pruner.class)
        .warn("{} are lost. An archiver stores the current ones when it starts.", subject);
  }

  private void mark(PruneMark mark) {
    ArchiveState state = archive.catalog().refresh();
    if (state.pruneMark().horizon() > mark.horizon()) {
      throw new ShardkeepException(
          "Another prune of "
              + archive.name()
              + " has gone further meanwhile. Run this one again.");
    }
    // With more than n-k labels, any k chunks can tell a rebuilt catalog what is gone on purpose.
    if (archive.relabel(
            new ArchiveState(state.description(), state.homes(), state.keys(), mark, List.of()))
        <= archive.code().shape().parity()) {
      throw new ShardkeepException(
          "Nothing was pruned, because too few chunks can be written. Run `shardkeep repair` first.");
    }
    archive.catalog().append(List.of(mark));
    if (state.pruneMark().horizon() < mark.horizon()) {
      archive.catalog().remove(List.of(state.pruneMark().key()));
    }
  }

  private void forget(PrunePlan plan, long now) {
    List<String> keys = new ArrayList<>();
    archive.state().reports().stream()
        .filter(
            report ->
                report.kind().equals(Report.ARCHIVER)
                    && report.time() < now - REPORT_LIFE.toMillis())
        .forEach(report -> keys.add(report.key()));
    plan.forEachDoomed(
        manifest -> {
          keys.add(manifest.key());
          keys.addAll(Damage.keysOf(manifest.stripe()));
          if (keys.size() >= REMOVAL_BATCH) {
            archive.catalog().remove(keys);
            keys.clear();
          }
        });
    archive.catalog().remove(keys);
  }
}
