package io.shardkeep.upkeep;

import io.shardkeep.schemas.ShardkeepException;
import io.shardkeep.schemas.internal.DamagedDataException;
import io.shardkeep.schemas.internal.DataKey;
import io.shardkeep.schemas.internal.Description;
import io.shardkeep.schemas.internal.Envelope;
import io.shardkeep.schemas.internal.Home;
import io.shardkeep.schemas.internal.Label;
import io.shardkeep.schemas.internal.PruneMark;
import io.shardkeep.storage.internal.Store;
import io.shardkeep.storage.internal.StoreException;
import io.shardkeep.storage.internal.Stores;
import io.shardkeep.storage.internal.catalog.ArchiveState;
import io.shardkeep.storage.internal.kafka.Cluster;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What the stores say of an archive whose catalog may be gone. */
record Discovery(
    Description description,
    List<Home> labelled,
    List<Home> unlabelled,
    List<DataKey> keys,
    PruneMark mark) {
  private static final Logger LOG = LoggerFactory.getLogger(Discovery.class);
  private static final Pattern NAME = Pattern.compile(".*\\.chunk\\.(\\d{1,4})(?:\\.r(\\d{1,9}))?");

  private record Found(Home home, Optional<Label> label) {}

  static Discovery of(
      Stores stores, Collection<String> uris, String archive, Optional<ArchiveState> known) {
    List<Found> found = new ArrayList<>();

    for (String uri : uris) {
      try {
        Store store = stores.get(uri);
        store.list(archive).forEach(name -> find(store, uri, name).ifPresent(found::add));
      } catch (StoreException e) {
        requireAllowed(e);
        LOG.warn("{}", e.getMessage());
      }
    }
    List<Label> labels = found.stream().flatMap(each -> each.label.stream()).toList();
    Description description =
        known.map(ArchiveState::description).orElseGet(() -> sole(labels, archive, uris));
    List<Label> ours =
        labels.stream()
            .filter(label -> label.description().archive().equals(description.archive()))
            .toList();
    Map<UUID, DataKey> keys = new HashMap<>();
    Stream.concat(
            known.stream().flatMap(state -> state.keys().stream()),
            ours.stream().flatMap(label -> label.keys().stream()))
        .forEach(
            key ->
                keys.merge(
                    key.id(),
                    key,
                    (one, other) -> other.revision() > one.revision() ? other : one));
    PruneMark mark =
        Stream.concat(
                known.stream().map(ArchiveState::pruneMark),
                ours.stream().flatMap(label -> Stream.ofNullable(label.pruneMark())))
            .max(Comparator.comparingLong(PruneMark::horizon))
            .orElse(PruneMark.NONE);
    List<Found> fitting =
        onceEach(found, known).stream()
            .filter(each -> each.home.chunk() < description.code().n())
            .toList();
    return new Discovery(
        description,
        fitting.stream()
            .filter(each -> each.label.filter(ours::contains).isPresent())
            .map(Found::home)
            .toList(),
        fitting.stream().filter(each -> each.label.isEmpty()).map(Found::home).toList(),
        List.copyOf(keys.values()),
        mark);
  }

  /** A topic that two URIs lead to keeps the home that the catalog has, or else the first. */
  private static List<Found> onceEach(List<Found> found, Optional<ArchiveState> known) {
    Set<String> topicIds = new HashSet<>();
    return found.stream()
        .sorted(
            Comparator.comparing(
                each ->
                    known
                        .flatMap(state -> state.home(each.home.chunk(), each.home.id()))
                        .isEmpty()))
        .filter(each -> each.home.token().isEmpty() || topicIds.add(each.home.token()))
        .toList();
  }

  private static Optional<Found> find(Store store, String uri, String name) {
    Matcher parts = NAME.matcher(name);
    if (!parts.matches()) {
      return Optional.empty();
    }
    int epoch = parts.group(2) == null ? 0 : Integer.parseInt(parts.group(2));
    return store
        .token(name)
        .map(
            token ->
                new Found(
                    Home.of(Integer.parseInt(parts.group(1)), epoch, uri, name, token),
                    label(store, name)));
  }

  private static Optional<Label> label(Store store, String name) {
    try {
      return store.label(name).map(Envelope.LABEL::decode);
    } catch (StoreException | DamagedDataException e) {
      requireAllowed(e);
      LOG.debug("Cannot read the label of {}", name, e);
      return Optional.empty();
    }
  }

  private static void requireAllowed(ShardkeepException failure) {
    if (Cluster.isDenial(failure.getMessage())) {
      throw new ShardkeepException(String.valueOf(failure.getMessage()), failure);
    }
  }

  private static Description sole(List<Label> labels, String archive, Collection<String> uris) {
    List<Description> descriptions = labels.stream().map(Label::description).distinct().toList();
    if (descriptions.isEmpty()) {
      throw new ShardkeepException(
          "No chunks of an archive named "
              + archive
              + " were found in "
              + String.join(", ", uris)
              + ". Check the name and that this user may describe its topics, and give each store with --store.");
    }
    if (descriptions.size() > 1) {
      throw new ShardkeepException(
          "The stores hold chunks of "
              + descriptions.size()
              + " different archives named "
              + archive
              + ". Give only the stores of one.");
    }
    return descriptions.get(0);
  }
}
