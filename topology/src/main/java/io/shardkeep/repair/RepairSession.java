package io.shardkeep.repair;

import io.shardkeep.Health;
import io.shardkeep.internal.Coverage;
import io.shardkeep.internal.Deadline;
import io.shardkeep.internal.Losses;
import io.shardkeep.internal.OpenArchive;
import io.shardkeep.internal.Survey;
import io.shardkeep.internal.Threads;
import io.shardkeep.schemas.internal.Damage;
import io.shardkeep.schemas.internal.Manifest;
import io.shardkeep.schemas.internal.RepairRequest;
import io.shardkeep.storage.internal.StoreException;
import io.shardkeep.storage.internal.catalog.ArchiveState;
import io.shardkeep.storage.internal.catalog.StripeFeed;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Surveys, asks the repair topology for what is missing, and waits, until nothing is left to ask.
 */
final class RepairSession implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(RepairSession.class);

  /** Longer than it takes the group to drop a killed member. */
  private static final Duration GROUP_PATIENCE = Duration.ofSeconds(25);

  private static final int TRIES_PER_STRIPE = 3;

  private final OpenArchive archive;
  private final RepairSettings settings;
  private final Rehoming rehoming;
  private final Mender mender;
  private final RepairTopology topology;
  private Duration surveyTime = Duration.ZERO;
  private long doneBytes;
  private boolean gaveUp;
  private volatile long pendingBytes;
  private volatile RepairStats.@Nullable Look lastLook;

  RepairSession(OpenArchive archive, RepairSettings settings, Rehoming rehoming) {
    this.archive = archive;
    this.settings = settings;
    this.rehoming = rehoming;
    mender = new Mender(archive, settings);
    topology = new RepairTopology(archive, settings, mender);
  }

  /** Takes a share of other repairers' requests from now on. */
  void serve() {
    topology.start();
  }

  /** How long the last survey spent on the catalog. */
  Duration surveyTime() {
    return surveyTime;
  }

  /** Whether the last repair left stripes that it had tried in vain. */
  boolean gaveUp() {
    return gaveUp;
  }

  RepairStats stats() {
    return new RepairStats(
        mender.stripes.sum(),
        mender.chunks.sum(),
        mender.fetchedBytes(),
        mender.fullDecodeBytes.sum(),
        mender.writtenBytes.sum(),
        pendingBytes,
        lastLook);
  }

  RepairResult repair() {
    Map<UUID, Integer> tries = new HashMap<>();
    Set<UUID> givenUp = new HashSet<>();
    mender.problems.clear();
    doneBytes = 0;
    boolean recorded = false;
    while (true) {
      List<String> problems = rehoming.run();
      List<RepairRequest> requests;
      long total;
      try (Survey survey = Survey.take(archive)) {
        long start = System.nanoTime();
        WorkList work = survey.tally(() -> new WorkList(survey, givenUp, survey.ofNewStripes()));
        surveyTime = Duration.ofNanos(System.nanoTime() - start);
        if (!recorded && !work.unrecorded().isEmpty()) {
          archive.catalog().append(work.unrecorded());
          recorded = true;
          continue;
        }
        recorded = false;
        pendingBytes = work.bytes();
        lastLook = work.look();
        requests = work.requests(settings.bytesPerSecond());
        if (requests.isEmpty()) {
          gaveUp = work.anyGivenUp();
          return result(survey, work, problems);
        }
        total = doneBytes + work.bytes();
      }
      relabel(requests);
      submit(requests, total);
      // Counting every try, not only failed ones, ends the run on a volume that loses what it
      // takes.
      requests.forEach(
          request ->
              request
                  .tasks()
                  .forEach(
                      task -> {
                        if (tries.merge(task.manifest().stripe(), 1, Integer::sum)
                            >= TRIES_PER_STRIPE) {
                          givenUp.add(task.manifest().stripe());
                        }
                      }));
    }
  }

  /** Whatever took a volume's symbols may have taken its label too. */
  private void relabel(List<RepairRequest> requests) {
    ArchiveState state = archive.state();
    requests.stream()
        .flatMap(request -> request.tasks().stream())
        .flatMap(task -> task.wanted().stream())
        .distinct()
        .flatMap(chunk -> state.current(chunk).stream())
        .forEach(home -> archive.volumes().tryLabel(state.label(home)));
  }

  /**
   * Whoever serves a task writes an entry for its stripe, so the catalog shows when all are done.
   */
  private void submit(List<RepairRequest> requests, long total) {
    Map<UUID, Integer> waiting = new HashMap<>();
    requests.forEach(
        request ->
            request
                .tasks()
                .forEach(
                    task -> waiting.put(task.manifest().stripe(), task.manifest().stripeLength())));
    Consumer<UUID> settle =
        stripe -> doneBytes += Objects.requireNonNullElse(waiting.remove(stripe), 0);
    StripeFeed.Visitor visitor =
        new StripeFeed.Visitor() {
          @Override
          public void manifest(Manifest manifest, byte[] stored) {
            settle.accept(manifest.stripe());
          }

          @Override
          public void damage(Damage damage) {
            settle.accept(damage.stripe());
          }

          @Override
          public void removed(UUID stripe) {
            settle.accept(stripe);
          }
        };
    try (StripeFeed feed = archive.catalog().feed(requests.get(0).catalogOffset())) {
      Runnable look =
          () -> {
            feed.read(visitor);
            pendingBytes = total - doneBytes;
            settings.progress().update("Repairing", doneBytes, total);
          };
      if (!awaitGroup(requests, look, waiting)) {
        LOG.info("The repair group makes no progress; going on without it");
        for (RepairRequest request : requests) {
          topology.runHere(request);
          look.run();
        }
      }
    }
  }

  private boolean awaitGroup(
      List<RepairRequest> requests, Runnable look, Map<UUID, Integer> waiting) {
    try {
      topology.start();
      archive.catalog().request(requests);
    } catch (StoreException e) {
      LOG.warn("{}", e.getMessage());
      return false;
    }
    Deadline patience = Deadline.in(GROUP_PATIENCE);
    long activity = -1;
    for (look.run(); !waiting.isEmpty(); look.run()) {
      topology.requireAlive();
      if (activity != doneBytes + mender.fetchedBytes()) {
        activity = doneBytes + mender.fetchedBytes();
        patience = Deadline.in(GROUP_PATIENCE);
      } else if (patience.passed()) {
        return false;
      }
      Threads.pause(Duration.ofMillis(100));
    }
    return true;
  }

  private RepairResult result(Survey survey, WorkList work, List<String> homeless) {
    Coverage coverage = survey.snapshot().coverage();
    Losses losses = work.losses();
    Health health =
        losses.health(coverage, survey.allWritable() && homeless.isEmpty() && !work.anyMisplaced());
    List<String> problems =
        health == Health.WHOLE
            ? homeless
            : Stream.concat(homeless.stream(), mender.problems.stream()).toList();
    return new RepairResult(
        health,
        rehoming.created(),
        mender.stripes.sum(),
        mender.chunks.sum(),
        mender.fetchedBytes(),
        mender.fullDecodeBytes.sum(),
        mender.writtenBytes.sum(),
        losses.degraded(),
        losses.unrecoverable(),
        work.worst(),
        losses.lost(coverage),
        problems);
  }

  @Override
  public void close() {
    topology.close();
  }
}
