package io.shardkeep.health;

import static java.util.Objects.requireNonNull;

import io.shardkeep.Progress;
import io.shardkeep.codec.CodeShape;
import io.shardkeep.internal.OpenArchive;
import io.shardkeep.internal.Require;
import io.shardkeep.internal.Snapshot;
import io.shardkeep.internal.Throttle;
import io.shardkeep.internal.stripe.Keyring;
import io.shardkeep.internal.stripe.Lookahead;
import io.shardkeep.internal.stripe.Pieces;
import io.shardkeep.internal.stripe.StripeFetch;
import io.shardkeep.internal.stripe.StripeReader;
import io.shardkeep.internal.stripe.StripeSealer;
import io.shardkeep.internal.stripe.SymbolArray;
import io.shardkeep.schemas.internal.DamagedDataException;
import io.shardkeep.schemas.internal.Format;
import io.shardkeep.schemas.internal.Home;
import io.shardkeep.schemas.internal.Manifest;
import io.shardkeep.storage.internal.Condition;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Reads and checks every symbol, the code's parity and each stripe's body, and notes bad chunks in
 * the catalog for repair. Get one from {@link io.shardkeep.Archive#verifier()}.
 */
public final class Verifier {
  private static final Logger LOG = LoggerFactory.getLogger(Verifier.class);

  private final OpenArchive archive;
  private int slice = 1;
  private int slices = 1;
  private long bytesPerSecond;
  private Progress progress = Progress.NONE;

  /** Not part of the API. */
  public Verifier(OpenArchive archive) {
    this.archive = archive;
  }

  /** Checks slice {@code slice} of {@code slices}, counting from 1. All slices make the whole. */
  public Verifier subset(int slice, int slices) {
    this.slices = Require.between("The number of slices", slices, 1, 1_000_000);
    this.slice = Require.between("The slice", slice, 1, slices);
    return this;
  }

  /** Bytes read per second; 0, the default, is no limit. */
  public Verifier rateLimit(long bytesPerSecond) {
    this.bytesPerSecond = Require.between("The rate limit", bytesPerSecond, 0, Long.MAX_VALUE);
    return this;
  }

  public Verifier progress(Progress listener) {
    progress = listener;
    return this;
  }

  public VerifyResult run() {
    boolean opens = archive.hasKeys() || archive.description().encryption().equals(Keyring.CLEAR);
    StripeSealer sealer = opens ? archive.sealer() : null;
    StripeReader reader = archive.reader();
    CodeShape shape = archive.code().shape();
    try (Snapshot snapshot =
            Snapshot.load(
                archive.catalog(),
                manifest ->
                    Math.floorMod(manifest.stripe().getLeastSignificantBits(), slices)
                        == slice - 1);
        Lookahead lookahead = new Lookahead(2)) {
      List<Home> current = snapshot.state().currentHomes();
      Map<Home, Condition> conditions = archive.volumes().probeTwice(snapshot.state().homes());
      Findings findings = new Findings(archive, snapshot);
      SecondLook second = new SecondLook(archive, reader, snapshot.state(), conditions);
      Throttle throttle = new Throttle(bytesPerSecond);
      long total =
          IntStream.range(0, snapshot.manifests().size())
              .mapToLong(i -> snapshot.manifests().get(i).stripeLength())
              .sum();
      AtomicLong done = new AtomicLong();
      for (Manifest manifest : snapshot.manifests()) {
        throttle.pass((long) manifest.stripeLength() * shape.n() / shape.k());
        lookahead.add(
            manifest,
            () -> reader.all(manifest),
            fetch -> check(fetch, sealer, second),
            checked -> {
              findings.add(checked);
              progress.update("Verifying", done.addAndGet(manifest.stripeLength()), total);
            });
      }
      lookahead.drain();
      boolean writable =
          current.size() == shape.n()
              && current.stream()
                  .allMatch(
                      home ->
                          requireNonNull(conditions.get(home)).state() == Condition.State.ONLINE);
      return findings.finish(writable, reader.fetchedBytes(), opens, slice + "/" + slices);
    }
  }

  private Findings.Checked check(
      StripeFetch fetch, @Nullable StripeSealer sealer, SecondLook second) {
    Manifest manifest = fetch.manifest();
    byte[] data;
    try {
      data = fetch.finish().data();
    } catch (DamagedDataException e) {
      LOG.debug("Stripe {} cannot be read", manifest.stripe(), e);
      return new Findings.Checked(
          manifest, Set.copyOf(fetch.unread()), List.copyOf(fetch.bad()), false);
    }
    try {
      // Each symbol matches the manifest, so the parity holds if encoding gives the same manifest.
      Manifest again =
          SymbolArray.encode(
                  archive.code(),
                  archive.description().archive(),
                  manifest.stripe(),
                  Pieces.of(data))
              .manifest(manifest.lane(), manifest.contents(), manifest.chunks());
      Format.require(again.checksums().equals(manifest.checksums()), "parity");
      if (sealer == null) {
        StripeSealer.header(data, manifest.contents());
      } else {
        sealer.open(data, manifest.contents());
      }
    } catch (DamagedDataException e) {
      LOG.debug("Stripe {} is wrong although its symbols are sound", manifest.stripe(), e);
      // No chunk is to blame, and naming them all is what makes status report the stripe lost.
      return new Findings.Checked(
          manifest,
          Set.copyOf(fetch.unread()),
          IntStream.range(0, manifest.chunks().size()).boxed().toList(),
          false);
    }
    return new Findings.Checked(
        manifest,
        Set.copyOf(fetch.unread()),
        fetch.unread().stream()
            .filter(chunk -> fetch.bad().contains(chunk) || second.failsAgain(manifest, chunk))
            .toList(),
        true);
  }
}
