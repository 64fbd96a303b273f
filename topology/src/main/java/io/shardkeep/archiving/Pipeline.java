package io.shardkeep.archiving;

import static java.util.Objects.requireNonNull;

import io.shardkeep.codec.CodeShape;
import io.shardkeep.internal.stripe.EncodedStripe;
import io.shardkeep.internal.stripe.Stripe;
import io.shardkeep.internal.stripe.StripeSealer;
import io.shardkeep.internal.stripe.StripeWriter;
import io.shardkeep.schemas.internal.Contents;
import io.shardkeep.schemas.internal.Manifest;
import io.shardkeep.storage.internal.kafka.Cluster;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * What the stream threads of one archiver share, and the steps from a full stripe to its commit.
 */
final class Pipeline {
  private final ArchiverSettings settings;
  private final Cluster source;
  private final Frontiers frontiers;
  private final StripeSealer sealer;
  private final StripeWriter writer;
  private final Budget budget;
  private final CompletableFuture<Void> ended = new CompletableFuture<>();
  private final Map<Thread, Intake> intakes = new ConcurrentHashMap<>();
  private final Totals totals;
  private final AtomicInteger hurried = new AtomicInteger();

  Pipeline(
      ArchiverSettings settings,
      Cluster source,
      Frontiers frontiers,
      StripeSealer sealer,
      StripeWriter writer,
      CodeShape shape) {
    this.settings = settings;
    this.source = source;
    this.frontiers = frontiers;
    this.sealer = sealer;
    this.writer = writer;
    totals = new Totals(shape);
    // A record on its way is held as symbols with their parity, and again by the producers.
    budget = new Budget(settings.bufferBytes() * shape.k() / (2L * shape.n()));
  }

  ArchiverSettings settings() {
    return settings;
  }

  Cluster source() {
    return source;
  }

  Frontiers frontiers() {
    return frontiers;
  }

  Budget budget() {
    return budget;
  }

  Totals totals() {
    return totals;
  }

  Optional<String> writeProblem() {
    return writer.problem();
  }

  /** Completes when the archiver is closed, or fails with the reason that it cannot go on. */
  CompletableFuture<Void> ended() {
    return ended;
  }

  void fail(Throwable cause) {
    ended.completeExceptionally(cause);
  }

  /**
   * Counts the callers that wait to catch up. While there are any, an idle thread seals at once.
   */
  AtomicInteger hurried() {
    return hurried;
  }

  Map<Thread, Intake> intakes() {
    return intakes;
  }

  /** The intake that feeds the calling stream thread. */
  Intake intake() {
    return requireNonNull(intakes.get(Thread.currentThread()));
  }

  Stripe compress(Stripe plain) {
    return sealer.seal(plain);
  }

  EncodedStripe encode(Stripe sealed) {
    return writer.encode(sealed);
  }

  CompletableFuture<Manifest> write(EncodedStripe stripe) {
    Contents contents = stripe.contents();
    return writer
        .write(stripe)
        .whenComplete(
            (manifest, failure) -> {
              if (failure != null) {
                fail(failure);
                return;
              }
              totals.add(manifest);
              frontiers.add(contents);
              if (contents.kind().equals(Contents.RECORDS)) {
                budget.release(contents.plainLength());
              }
            });
  }

  /** All three steps, for a stripe that is sealed outside the topology. */
  CompletableFuture<Manifest> archive(Stripe plain) {
    return write(encode(compress(plain)));
  }
}
