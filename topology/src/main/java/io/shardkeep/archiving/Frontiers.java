package io.shardkeep.archiving;

import io.shardkeep.internal.PartitionId;
import io.shardkeep.internal.Position;
import io.shardkeep.schemas.internal.Contents;
import io.shardkeep.schemas.internal.PruneMark;
import io.shardkeep.schemas.internal.PrunedRange;
import io.shardkeep.schemas.internal.TopicRef;
import io.shardkeep.storage.internal.catalog.Catalog;
import io.shardkeep.storage.internal.catalog.StripeFeed;
import java.util.Collection;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.kafka.clients.admin.TopicDescription;

/**
 * How far the catalog says each partition is archived. This, and never the consumer group, is where
 * archiving goes on, so a group that expires or is reset changes nothing. Thread-safe.
 */
final class Frontiers implements AutoCloseable {
  private final Catalog catalog;
  private final StripeFeed feed;
  private final Map<PartitionId, Frontier> frontiers = new ConcurrentHashMap<>();
  private final Map<UUID, TopicRef> topics = new ConcurrentHashMap<>();
  private final Map<UUID, Integer> fewestPartitions = new ConcurrentHashMap<>();
  private final Set<UUID> bornLater = ConcurrentHashMap.newKeySet();
  private volatile boolean started;
  private long horizon;

  Frontiers(Catalog catalog) {
    this.catalog = catalog;
    feed = catalog.feed(0);
  }

  /** Takes in what all archivers have committed so far. */
  synchronized void catchUp() {
    feed.read((manifest, stored) -> add(manifest.contents()));
    // Read second: a prune writes its mark before it removes manifests.
    PruneMark mark = catalog.refresh().pruneMark();
    if (mark.horizon() > horizon) {
      horizon = mark.horizon();
      for (PrunedRange range : mark.ranges()) {
        add(range.topic());
        frontiers.merge(
            new PartitionId(range.topic().id(), range.partition()),
            new Frontier(
                new Position(range.timeline(), range.endOffset()), range.startOffset(), -1),
            Frontier::furthest);
      }
    }
  }

  void add(Contents contents) {
    contents.topics().forEach(this::add);
    contents
        .segments()
        .forEach(
            segment ->
                frontiers.merge(
                    PartitionId.of(contents, segment),
                    Frontier.after(segment),
                    Frontier::furthest));
  }

  private TopicRef add(TopicRef topic) {
    fewestPartitions.merge(topic.id(), topic.partitions(), Math::min);
    return topics.merge(topic.id(), topic, TopicRef::merge);
  }

  Optional<Frontier> of(PartitionId partition) {
    return Optional.ofNullable(frontiers.get(partition));
  }

  Map<PartitionId, Frontier> all() {
    return Map.copyOf(frontiers);
  }

  boolean knows(String name) {
    return topics.values().stream().anyMatch(topic -> topic.name().equals(name));
  }

  /** Notes the topics that were there when the archiver started. */
  void startWith(Collection<TopicDescription> existing) {
    existing.forEach(this::sight);
    started = true;
  }

  /**
   * The generation that a live topic is. A new one comes after all others, whatever the clock says.
   */
  TopicRef sight(TopicDescription topic) {
    UUID id = PartitionId.topicId(topic.topicId());
    long firstSeen = Long.MAX_VALUE;
    if (!topics.containsKey(id)) {
      OptionalLong previous =
          topics.values().stream()
              .filter(known -> known.name().equals(topic.name()) && !known.id().equals(id))
              .mapToLong(TopicRef::firstSeen)
              .max();
      firstSeen = Math.max(System.currentTimeMillis(), previous.orElse(0) + 1);
      if (started || previous.isPresent()) {
        bornLater.add(id);
      }
    }
    return add(new TopicRef(topic.name(), id, topic.partitions().size(), firstSeen));
  }

  /** Whether the partition was created under the archive's watch, so that offset 0 was its due. */
  boolean owedFromZero(PartitionId partition) {
    return bornLater.contains(partition.topic())
        || partition.partition()
            >= fewestPartitions.getOrDefault(partition.topic(), Integer.MAX_VALUE);
  }

  @Override
  public synchronized void close() {
    feed.close();
  }
}
