package io.shardkeep.internal;

import static java.util.Objects.requireNonNull;

import io.shardkeep.schemas.ShardkeepException;
import io.shardkeep.schemas.internal.Envelope;
import io.shardkeep.schemas.internal.Home;
import io.shardkeep.schemas.internal.Label;
import io.shardkeep.storage.internal.Condition;
import io.shardkeep.storage.internal.Geometry;
import io.shardkeep.storage.internal.Site;
import io.shardkeep.storage.internal.Stores;
import io.shardkeep.storage.internal.Volume;
import io.shardkeep.storage.internal.kafka.Cluster;
import java.time.Duration;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The open volumes of one archive, and what was last seen of each. Thread-safe. */
public final class Volumes implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Volumes.class);
  private static final Duration SHUNNED = Duration.ofSeconds(60);

  private final Stores stores;
  private final Geometry geometry;
  private final Map<Home, Volume> open = new ConcurrentHashMap<>();
  private final Map<Home, Deadline> shunned = new ConcurrentHashMap<>();
  private final Map<Home, String> denials = new ConcurrentHashMap<>();
  private final ExecutorService calls = Executors.newCachedThreadPool(Threads.named("volumes"));

  public Volumes(Stores stores, Geometry geometry) {
    this.stores = stores;
    this.geometry = geometry;
  }

  public Stores stores() {
    return stores;
  }

  public Volume get(Home home) {
    return open.computeIfAbsent(home, key -> stores.get(key.store()).open(key, geometry));
  }

  /** Creates a chunk's volume at a site, or finds the one of that name. It has no label yet. */
  public Home create(String archive, int chunk, int epoch, Site site) {
    String name = Home.volumeName(archive, chunk, epoch);
    return Home.of(
        chunk, epoch, site.store(), name, stores.get(site.store()).create(name, geometry, site));
  }

  public void label(Label label) {
    get(label.home()).writeLabel(Envelope.LABEL.encode(label));
  }

  public boolean tryLabel(Label label) {
    try {
      label(label);
      return true;
    } catch (ShardkeepException e) {
      LOG.warn("Cannot update the label of {}: {}", label.home().name(), e.getMessage());
      return false;
    }
  }

  /** Looks at all the homes at once. Readers then pass over those that cannot be read. */
  public Map<Home, Condition> probe(Collection<Home> homes) {
    return unlessDenied(each(homes, this::probe));
  }

  /** Like {@link #probe(Collection)}, but a volume that seems down is asked a second time. */
  public Map<Home, Condition> probeTwice(Collection<Home> homes) {
    return unlessDenied(
        each(
            homes,
            home -> {
              Condition first = probe(home);
              if (first.state() == Condition.State.ONLINE) {
                return first;
              }
              Threads.pause(Duration.ofMillis(250));
              return probe(home);
            }));
  }

  private Map<Home, Condition> unlessDenied(Map<Home, Condition> conditions) {
    if (conditions.values().stream().noneMatch(Condition::readable)) {
      requireNoDenial(
          conditions.keySet().stream()
              .filter(home -> Cluster.isDenial(requireNonNull(conditions.get(home)).detail()))
              .toList());
    }
    return conditions;
  }

  /** Throws if one of these was refused for want of an ACL, which must not pass for a loss. */
  public void requireNoDenial(Collection<Home> homes) {
    for (Home home : homes) {
      String denial = denials.get(home);
      if (denial != null) {
        throw new ShardkeepException(denial);
      }
    }
  }

  /** The live sites of these stores. A store that does not answer has none. */
  public List<Site> sites(Collection<String> uris) {
    return each(new LinkedHashSet<>(uris), this::sites).values().stream()
        .flatMap(List::stream)
        .toList();
  }

  private List<Site> sites(String uri) {
    try {
      return stores.get(uri).sites();
    } catch (ShardkeepException e) {
      LOG.debug("Store {} does not answer", uri, e);
      return List.of();
    }
  }

  public Condition probe(Home home) {
    Condition condition;
    try {
      condition = get(home).probe();
    } catch (ShardkeepException e) {
      condition =
          new Condition(
              Condition.State.UNREACHABLE, List.of(), String.valueOf(e.getMessage()), List.of());
    }
    if (condition.readable()) {
      shunned.remove(home);
    } else {
      shun(home, condition.detail());
    }
    return condition;
  }

  /** Makes readers prefer other chunks for a while. */
  public void shun(Home home, @Nullable String reason) {
    if (reason != null && Cluster.isDenial(reason)) {
      denials.put(home, reason);
    }
    shunned.put(home, Deadline.in(SHUNNED));
  }

  public boolean isShunned(Home home) {
    Deadline until = shunned.get(home);
    return until != null && !until.passed();
  }

  /** Runs a blocking call for all items at once, and returns the results in the items' order. */
  public <I, R> Map<I, R> each(Collection<I> items, Function<I, R> call) {
    Map<I, CompletableFuture<R>> running = new LinkedHashMap<>();
    items.forEach(
        item -> running.put(item, CompletableFuture.supplyAsync(() -> call.apply(item), calls)));
    Map<I, R> results = new LinkedHashMap<>();
    // All calls end before one's failure is thrown, so that the caller can undo what the others
    // did.
    Threads.join(CompletableFuture.allOf(running.values().toArray(CompletableFuture<?>[]::new)));
    running.forEach((item, future) -> results.put(item, future.join()));
    return results;
  }

  @Override
  public void close() {
    each(
        List.copyOf(open.values()),
        volume -> {
          volume.close();
          return true;
        });
    calls.shutdownNow();
    stores.close();
  }
}
