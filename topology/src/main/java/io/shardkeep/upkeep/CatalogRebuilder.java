package io.shardkeep.upkeep;

import io.shardkeep.Progress;
import io.shardkeep.internal.Codes;
import io.shardkeep.internal.Snapshot;
import io.shardkeep.internal.Timeline;
import io.shardkeep.internal.Volumes;
import io.shardkeep.internal.stripe.Lookahead;
import io.shardkeep.internal.stripe.StripeFetch;
import io.shardkeep.internal.stripe.StripeReader;
import io.shardkeep.internal.stripe.SymbolArray;
import io.shardkeep.schemas.ShardkeepException;
import io.shardkeep.schemas.internal.Contents;
import io.shardkeep.schemas.internal.Damage;
import io.shardkeep.schemas.internal.DamagedDataException;
import io.shardkeep.schemas.internal.Description;
import io.shardkeep.schemas.internal.Entry;
import io.shardkeep.schemas.internal.Envelope;
import io.shardkeep.schemas.internal.Home;
import io.shardkeep.schemas.internal.Manifest;
import io.shardkeep.storage.internal.Geometry;
import io.shardkeep.storage.internal.StoreException;
import io.shardkeep.storage.internal.Stores;
import io.shardkeep.storage.internal.catalog.Catalog;
import io.shardkeep.storage.internal.catalog.CatalogTopics;
import io.shardkeep.storage.internal.catalog.StripeFeed;
import io.shardkeep.storage.internal.kafka.Cluster;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Makes the catalog again from any k chunks, or adds what a surviving catalog lacks. Get one from
 * {@link io.shardkeep.Archive#catalogRebuilder}. It needs no key.
 */
public final class CatalogRebuilder {
  private static final Logger LOG = LoggerFactory.getLogger(CatalogRebuilder.class);
  private static final int BATCH = 500;

  private final Map<String, ?> clientConfig;
  private final String name;
  private final Set<String> stores = new LinkedHashSet<>();
  private Progress progress = Progress.NONE;
  private long added;
  private long incomplete;

  /** Not part of the API. */
  public CatalogRebuilder(Map<String, ?> clientConfig, String name) {
    this.clientConfig = Map.copyOf(clientConfig);
    this.name = name;
    CatalogTopics.catalog(name);
  }

  /** Adds a store to look in. The archive's cluster is always searched. */
  public CatalogRebuilder store(String uri) {
    stores.add(Stores.canonical(uri));
    return this;
  }

  public CatalogRebuilder progress(Progress listener) {
    progress = listener;
    return this;
  }

  public RebuildResult run() {
    added = 0;
    incomplete = 0;
    try (Cluster cluster = new Cluster(clientConfig)) {
      cluster.brokers();
      Optional<Catalog> existing = Catalog.find(cluster, name);
      try {
        return rebuild(cluster, existing);
      } finally {
        existing.ifPresent(Catalog::close);
      }
    }
  }

  private RebuildResult rebuild(Cluster cluster, Optional<Catalog> existing) {
    Set<String> uris = new LinkedHashSet<>(List.of(Stores.OWN_CLUSTER));
    uris.addAll(stores);
    existing.ifPresent(catalog -> catalog.state().homes().forEach(home -> uris.add(home.store())));
    Discovery discovery;
    try (Stores open = new Stores(cluster)) {
      discovery = Discovery.of(open, uris, name, existing.map(Catalog::state));
    }
    Description description = discovery.description();
    Set<UUID> known = new HashSet<>();
    Set<UUID> unreadable = existing.map(catalog -> listStripes(catalog, known)).orElse(Set.of());
    try (Volumes volumes = new Volumes(new Stores(cluster), Geometry.of(description))) {
      FoundStripes found = new FoundStripes(description);
      List<Home> homes =
          scan(
              discovery,
              volumes,
              found,
              stripe -> !known.contains(stripe) && !discovery.mark().covers(stripe));
      int chunks = (int) homes.stream().map(Home::chunk).distinct().count();
      if (chunks < description.code().k()) {
        throw new ShardkeepException(
            "Only "
                + chunks
                + " chunks of "
                + name
                + " can be read, and "
                + description.code().k()
                + " are needed. Bring brokers back, or give more stores with --store; nothing has changed.");
      }
      Consumer<Consumer<List<? extends Entry>>> content =
          append -> {
            append.accept(
                homes.stream()
                    .filter(
                        home ->
                            existing
                                .flatMap(catalog -> catalog.state().home(home.chunk(), home.id()))
                                .isEmpty())
                    .toList());
            append.accept(discovery.keys());
            append.accept(discovery.mark().horizon() == 0 ? List.of() : List.of(discovery.mark()));
            restoreManifests(description, volumes, homes, found, append);
          };
      if (existing.isPresent()) {
        Catalog catalog = existing.get();
        catalog.remove(
            unreadable.stream()
                .flatMap(
                    stripe ->
                        Stream.concat(
                            Stream.of(Manifest.keyOf(stripe)), Damage.keysOf(stripe).stream()))
                .toList());
        content.accept(catalog::append);
        return result(catalog, chunks);
      }
      Catalog.clearDebris(cluster, name);
      // Waiting requests carry manifests of the old catalog.
      cluster.describe(CatalogTopics.repair(name)).ifPresent(cluster::delete);
      try (Catalog catalog = Catalog.create(cluster, description, content)) {
        return result(catalog, chunks);
      }
    }
  }

  /** Fills {@code known}, and returns the stripes whose manifest cannot be read. */
  private static Set<UUID> listStripes(Catalog catalog, Set<UUID> known) {
    try (StripeFeed feed = catalog.feed(0)) {
      feed.readDespiteDamage(
          new StripeFeed.Visitor() {
            @Override
            public void manifest(Manifest manifest, byte[] stored) {
              known.add(manifest.stripe());
            }

            @Override
            public void removed(UUID stripe) {
              known.remove(stripe);
            }
          });
      known.removeAll(feed.unreadable());
      return feed.unreadable();
    }
  }

  /**
   * Returns the volumes that could be read and that are the archive's, by their label or symbols.
   */
  private static List<Home> scan(
      Discovery discovery, Volumes volumes, FoundStripes found, Predicate<UUID> wanted) {
    List<Home> candidates =
        Stream.concat(discovery.labelled().stream(), discovery.unlabelled().stream()).toList();
    Map<Home, Boolean> ours =
        volumes.each(
            candidates,
            home -> {
              AtomicBoolean any = new AtomicBoolean(discovery.labelled().contains(home));
              try {
                if (!volumes.probe(home).readable()) {
                  return false;
                }
                volumes
                    .get(home)
                    .scan(
                        chunk -> {
                          if (chunk.head().archive().equals(discovery.description().archive())
                              && chunk.head().chunk() == home.chunk()) {
                            any.set(true);
                            if (wanted.test(chunk.head().stripe())) {
                              found.add(home, chunk);
                            }
                          }
                        });
              } catch (StoreException e) {
                LOG.warn("{} was not read to its end. {}", home.name(), e.getMessage());
              }
              return any.get();
            });
    return candidates.stream().filter(home -> ours.getOrDefault(home, false)).toList();
  }

  private void restoreManifests(
      Description description,
      Volumes volumes,
      List<Home> homes,
      FoundStripes found,
      Consumer<List<? extends Entry>> append) {
    StripeReader reader =
        new StripeReader(
            description,
            Codes.load(description.code()),
            volumes,
            (chunk, id) ->
                homes.stream().filter(home -> home.chunk() == chunk && home.id() == id).findAny());
    List<Entry> batch = new ArrayList<>();
    List<UUID> ids = found.ids();
    long bytes = 0;
    try (Lookahead lookahead = new Lookahead(2)) {
      for (int i = 0; i < ids.size(); i++) {
        Manifest sketch = found.take(ids.get(i));
        lookahead.add(
            sketch,
            () -> reader.data(sketch, List.of()),
            CatalogRebuilder::describe,
            entries -> {
              added += entries.isEmpty() ? 0 : 1;
              incomplete += entries.isEmpty() ? 1 : 0;
              batch.addAll(entries);
            });
        bytes += sketch.stripeLength();
        progress.update("Rebuilding", bytes, (long) ((double) bytes * ids.size() / (i + 1)));
        if (batch.size() >= BATCH) {
          append.accept(batch);
          batch.clear();
        }
      }
      lookahead.drain();
    }
    append.accept(batch);
  }

  private static List<Entry> describe(StripeFetch fetch) {
    Manifest sketch = fetch.manifest();
    try {
      SymbolArray symbols = fetch.finish();
      Contents contents = Envelope.STRIPE_HEADER.decodeStart(symbols.data()).value().contents();
      Manifest manifest = symbols.reencode().manifest(sketch.lane(), contents, sketch.chunks());
      return fetch.bad().isEmpty()
          ? List.of(manifest)
          : List.of(manifest, Damage.byRepair(manifest, fetch.bad()));
    } catch (DamagedDataException e) {
      LOG.debug("Stripe {} is incomplete", sketch.stripe(), e);
      return List.of();
    }
  }

  private RebuildResult result(Catalog catalog, int chunks) {
    try (Snapshot snapshot = Snapshot.load(catalog, manifest -> false)) {
      return new RebuildResult(
          chunks, added, incomplete, snapshot.coverage().ranges(Timeline::holes));
    }
  }
}
