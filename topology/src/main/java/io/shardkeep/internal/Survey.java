package io.shardkeep.internal;

import static java.util.Objects.requireNonNull;

import io.shardkeep.Survival;
import io.shardkeep.internal.stripe.StripeReader;
import io.shardkeep.schemas.internal.Home;
import io.shardkeep.schemas.internal.Location;
import io.shardkeep.schemas.internal.Manifest;
import io.shardkeep.schemas.internal.PruneMark;
import io.shardkeep.storage.internal.Condition;
import io.shardkeep.storage.internal.Inventory;
import io.shardkeep.storage.internal.Site;
import io.shardkeep.storage.internal.StoreException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.slf4j.LoggerFactory;

/** Holds every manifest against what its volumes say they have, reading next to no symbols. */
public final class Survey implements AutoCloseable {
  private final OpenArchive archive;
  private final Snapshot snapshot;
  private final Map<Home, Condition> conditions;
  private final List<Map<Integer, Seen>> homes = new ArrayList<>();
  private final Map<List<Integer>, Survival> survivals = new HashMap<>();
  private final StripeReader reader;
  private final PruneMark mark;

  private record Seen(Inventory inventory, Site site, boolean current) {}

  private Survey(OpenArchive archive, Snapshot snapshot, Set<Integer> inUse) {
    this.archive = archive;
    this.snapshot = snapshot;
    reader = archive.reader();
    List<Home> current = snapshot.state().currentHomes();
    Volumes volumes = archive.volumes();
    conditions =
        volumes.probeTwice(
            snapshot.state().homes().stream()
                .filter(home -> inUse.contains(home.id()) || current.contains(home))
                .toList());
    IntStream.range(0, archive.code().shape().n()).forEach(chunk -> homes.add(new HashMap<>()));
    // Taken after the manifests, an inventory holds all that they name, unless a prune ran.
    volumes
        .each(
            conditions.keySet().stream().filter(home -> condition(home).readable()).toList(),
            this::inventory)
        .forEach(
            (home, answer) ->
                answer.ifPresent(
                    inventory ->
                        homes
                            .get(home.chunk())
                            .put(
                                home.id(),
                                new Seen(
                                    inventory,
                                    site(home, condition(home)),
                                    current.contains(home)))));
    mark = archive.catalog().refresh().pruneMark();
  }

  public static Survey take(OpenArchive archive) {
    Set<Integer> inUse = new HashSet<>();
    Snapshot snapshot =
        Snapshot.load(
            archive.catalog(),
            manifest -> {
              manifest.chunks().forEach(at -> inUse.add(at.home()));
              return true;
            });
    try {
      return new Survey(archive, snapshot, inUse);
    } catch (RuntimeException e) {
      snapshot.close();
      throw e;
    }
  }

  /** Surveys the manifests of a snapshot, which closing the survey would close too. */
  public static Survey of(OpenArchive archive, Snapshot snapshot) {
    Set<Integer> inUse = new HashSet<>();
    snapshot.manifests().forEach(manifest -> manifest.chunks().forEach(at -> inUse.add(at.home())));
    return new Survey(archive, snapshot, inUse);
  }

  public static Site site(Home home, Condition condition) {
    return condition.sites().isEmpty() ? Site.whole(home.store()) : condition.sites().get(0);
  }

  private Optional<Inventory> inventory(Home home) {
    try {
      return Optional.of(archive.volumes().get(home).inventory());
    } catch (StoreException e) {
      LoggerFactory.getLogger(Survey.class).warn("{}", e.getMessage());
      return Optional.empty();
    }
  }

  public Snapshot snapshot() {
    return snapshot;
  }

  /** Of a current home, or one that a manifest names. */
  public Condition condition(Home home) {
    return requireNonNull(conditions.get(home));
  }

  public boolean isWritable(int chunk) {
    return snapshot
        .state()
        .current(chunk)
        .filter(home -> condition(home).state() == Condition.State.ONLINE)
        .filter(home -> homes.get(chunk).containsKey(home.id()))
        .isPresent();
  }

  public boolean allWritable() {
    return IntStream.range(0, homes.size()).allMatch(this::isWritable);
  }

  /** What a stripe would survive if it were in every current home that can be read. */
  public Survival ofNewStripes() {
    return Survival.of(
        homes.stream()
            .flatMap(each -> each.values().stream())
            .filter(Seen::current)
            .map(Seen::site)
            .toList(),
        archive.code().shape().k());
  }

  /**
   * Shows every stripe, oldest first, to a tally. A second tally is made if the first was misled.
   */
  public <T extends Consumer<StripeHealth>> T tally(Supplier<T> fresh) {
    Claims claims = new Claims();
    T tally = fresh.get();
    for (Manifest manifest : snapshot.manifests()) {
      if (!mark.covers(manifest.stripe())) {
        manifest.chunks().forEach(at -> claims.claim(at, manifest.lane()));
        StripeHealth health = assess(manifest, chunk -> true);
        for (int chunk : health.lost()) {
          Location at = manifest.chunks().get(chunk);
          Seen home = homes.get(chunk).get(at.home());
          if (home != null && !home.inventory.holds(StripeReader.address(manifest, chunk))) {
            claims.missing(at, manifest.lane());
          }
        }
        tally.accept(health);
      }
    }
    if (!claims.anyDoubt()) {
      return tally;
    }
    T second = fresh.get();
    for (Manifest manifest : snapshot.manifests()) {
      if (!mark.covers(manifest.stripe())) {
        second.accept(
            assess(
                manifest,
                chunk ->
                    !claims.isInDoubt(manifest.chunks().get(chunk), manifest.lane())
                        || reader.isSound(manifest, chunk)));
      }
    }
    return second;
  }

  private StripeHealth assess(Manifest manifest, IntPredicate sound) {
    List<Integer> damaged = snapshot.manifests().damaged(manifest);
    List<Integer> lost = new ArrayList<>();
    List<Integer> misplaced = new ArrayList<>();
    List<Integer> holders = new ArrayList<>(homes.size());
    List<Site> sites = new ArrayList<>(homes.size());
    for (int chunk = 0; chunk < homes.size(); chunk++) {
      int id = manifest.chunks().get(chunk).home();
      Seen home = homes.get(chunk).get(id);
      if (home == null
          || damaged.contains(chunk)
          || !home.inventory.holds(StripeReader.address(manifest, chunk))
          || !sound.test(chunk)) {
        lost.add(chunk);
        continue;
      }
      holders.add(id);
      sites.add(home.site);
      if (!home.current) {
        misplaced.add(chunk);
      }
    }
    return new StripeHealth(
        manifest,
        lost,
        damaged,
        misplaced,
        survivals.computeIfAbsent(holders, key -> Survival.of(sites, archive.code().shape().k())));
  }

  @Override
  public void close() {
    snapshot.close();
  }
}
