package io.shardkeep.internal.stripe;

import io.shardkeep.codec.CodeShape;
import io.shardkeep.internal.Deadline;
import io.shardkeep.internal.OpenArchive;
import io.shardkeep.internal.Threads;
import io.shardkeep.schemas.ShardkeepException;
import io.shardkeep.schemas.internal.Home;
import io.shardkeep.schemas.internal.Location;
import io.shardkeep.schemas.internal.Manifest;
import io.shardkeep.schemas.internal.StripeIds;
import io.shardkeep.storage.internal.StoreException;
import io.shardkeep.storage.internal.kafka.Cluster;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Writes symbols, then manifests, in the order that stripes came. A stripe is committed once a
 * quorum of its chunks is acknowledged; until then it is tried again, and holds up those after it.
 */
public final class StripeWriter implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(StripeWriter.class);
  private static final Duration RETRY = Duration.ofSeconds(1);

  /** An older acknowledgement is not trusted: its broker may have been wiped since. */
  private static final Duration FRESH = Duration.ofMinutes(1);

  private final OpenArchive archive;
  private final int quorum;
  private final ChunkGates gates = new ChunkGates();
  private final BlockingQueue<Pending> queue = new LinkedBlockingQueue<>();
  private final Thread committer = Threads.named("commit").newThread(this::commitForever);
  private final AtomicInteger nextLane = new AtomicInteger();
  private volatile @Nullable String problem;
  private @Nullable RuntimeException ended;

  private static final class Pending {
    final EncodedStripe stripe;
    final int lane;
    final CompletableFuture<Manifest> committed = new CompletableFuture<>();
    Map<Home, CompletableFuture<List<Long>>> writes = new HashMap<>();
    Deadline fresh = Deadline.now();

    Pending(EncodedStripe stripe, int lane) {
      this.stripe = stripe;
      this.lane = lane;
    }
  }

  public StripeWriter(OpenArchive archive, int quorum) {
    this.archive = archive;
    this.quorum = quorum;
    refresh();
    committer.start();
  }

  /** k and half the parity: a fresh stripe survives some losses, and some do not stop archiving. */
  public static int defaultQuorum(CodeShape shape) {
    return shape.k() + (shape.parity() + 1) / 2;
  }

  public EncodedStripe encode(Stripe sealed) {
    // A slow clock must not date a new stripe into what is already pruned.
    long time = Math.max(System.currentTimeMillis(), archive.state().pruneMark().horizon());
    return new EncodedStripe(
        sealed.contents(),
        SymbolArray.encode(
            archive.code(), archive.description().archive(), StripeIds.at(time), sealed.bytes()));
  }

  /** Starts writing and returns at once. The caller bounds how much is under way. */
  public synchronized CompletableFuture<Manifest> write(EncodedStripe stripe) {
    if (ended != null) {
      return CompletableFuture.failedFuture(ended);
    }
    Pending pending =
        new Pending(
            stripe, Math.floorMod(nextLane.getAndIncrement(), archive.description().lanes()));
    send(pending);
    queue.add(pending);
    return pending.committed;
  }

  /** Learns of new homes, and of volumes that went or came back. */
  public void refresh() {
    archive.volumes().probe(archive.catalog().refresh().currentHomes()).forEach(gates::probed);
  }

  /** Why nothing can be committed now. */
  public Optional<String> problem() {
    List<Home> homes = archive.state().currentHomes();
    List<Home> open = gates.open(homes, quorum);
    if (open.size() >= quorum) {
      return Optional.ofNullable(problem);
    }
    String down =
        homes.stream()
            .filter(home -> !open.contains(home))
            .map(Home::name)
            .collect(Collectors.joining(", "));
    return Optional.of(
        "Only "
            + open.size()
            + " chunks can be written, and the write quorum is "
            + quorum
            + " (down: "
            + down
            + "). Bring their brokers or stores back, or run `shardkeep repair`; archiving then resumes by itself.");
  }

  /**
   * Writes the chunks that are not acknowledged yet, or all again once the quorum's have gone
   * stale. So a volume that keeps refusing does not fill the others with copies. Returns whether it
   * wrote.
   */
  private boolean send(Pending pending) {
    List<Home> open = gates.open(archive.state().currentHomes(), quorum);
    if (open.size() < quorum) {
      return false;
    }
    pending.writes.keySet().retainAll(open);
    if (pending.writes.isEmpty() || pending.writes.size() >= quorum) {
      pending.writes.clear();
      pending.fresh = Deadline.in(FRESH);
    }
    SymbolArray symbols = pending.stripe.symbols();
    for (Home home : open) {
      pending.writes.computeIfAbsent(
          home,
          key ->
              archive
                  .volumes()
                  .get(home)
                  .write(symbols.stripe(), pending.lane, symbols.chunk(home.chunk())));
    }
    return true;
  }

  private void commitForever() {
    List<Pending> batch = new ArrayList<>();
    try {
      while (true) {
        batch.add(queue.take());
        while (!queue.isEmpty()
            && queue.element().writes.values().stream().allMatch(Future::isDone)) {
          batch.add(queue.remove());
        }
        while (!batch.isEmpty()) {
          if (!commitSome(batch)) {
            Threads.pause(RETRY);
          }
        }
      }
    } catch (InterruptedException e) {
      end(
          batch,
          new ShardkeepException("The archiver was closed before this stripe was committed.", e));
    } catch (RuntimeException e) {
      end(batch, e);
    } catch (OutOfMemoryError e) {
      end(
          batch,
          new ShardkeepException(
              "Out of memory. Give the JVM a larger heap, or lower --buffer-bytes.", e));
    }
  }

  /** Commits and removes the leading stripes that have their quorum. Returns false if none has. */
  private boolean commitSome(List<Pending> batch) {
    List<Manifest> manifests = new ArrayList<>();
    for (Pending pending : batch) {
      List<Location> locations = acknowledged(pending);
      if (locations.stream().filter(at -> at.home() != 0).count() < quorum
          || pending.fresh.passed()) {
        break;
      }
      manifests.add(
          pending.stripe.symbols().manifest(pending.lane, pending.stripe.contents(), locations));
    }
    if (manifests.isEmpty()) {
      return send(batch.get(0));
    }
    try {
      archive.catalog().append(manifests);
    } catch (StoreException e) {
      LOG.debug("Cannot commit", e);
      problem = e.getMessage();
      return false;
    }
    problem = null;
    manifests.forEach(manifest -> batch.remove(0).committed.complete(manifest));
    return true;
  }

  private List<Location> acknowledged(Pending pending) {
    List<Location> locations =
        new ArrayList<>(Collections.nCopies(archive.code().shape().n(), Location.UNWRITTEN));
    Map<Home, CompletableFuture<List<Long>>> good = new HashMap<>();
    List<StoreException> denials = new ArrayList<>();
    pending.writes.forEach(
        (home, write) -> {
          try {
            locations.set(home.chunk(), new Location(home.id(), 0, Threads.join(write)));
            good.put(home, write);
            gates.succeeded(home);
          } catch (StoreException e) {
            gates.failed(home, e);
            if (Cluster.isDenial(e.getMessage())) {
              denials.add(e);
            }
            problem = e.getMessage();
          }
        });
    if (denials.size() > locations.size() - quorum) {
      throw new ShardkeepException(String.valueOf(denials.get(0).getMessage()), denials.get(0));
    }
    pending.writes = good;
    if (good.size() >= quorum && pending.fresh.left().compareTo(FRESH.dividedBy(2)) > 0) {
      problem = null;
    }
    return locations;
  }

  private synchronized void end(List<Pending> batch, RuntimeException cause) {
    ended = cause;
    queue.drainTo(batch);
    batch.forEach(pending -> pending.committed.completeExceptionally(cause));
  }

  @Override
  public void close() {
    committer.interrupt();
  }
}
