package io.shardkeep.storage.internal.catalog;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.shardkeep.schemas.ShardkeepException;
import io.shardkeep.schemas.internal.CatalogValues;
import io.shardkeep.schemas.internal.DamagedDataException;
import io.shardkeep.schemas.internal.Description;
import io.shardkeep.schemas.internal.Entry;
import io.shardkeep.schemas.internal.Envelope;
import io.shardkeep.schemas.internal.RepairRequest;
import io.shardkeep.storage.internal.kafka.Cluster;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** An archive's catalog topic. Thread-safe. */
public final class Catalog implements AutoCloseable {
  private static final int CREATE_ATTEMPTS = 5;

  private final Cluster cluster;
  private final String topic;
  private final TopicDescription identity;
  private final PartitionTail stateTail;
  private final CatalogWriter writer;
  private final Map<String, Entry> entries = new TreeMap<>();
  private volatile @Nullable ArchiveState state;

  private Catalog(Cluster cluster, TopicDescription identity) {
    this.cluster = cluster;
    this.identity = identity;
    topic = identity.name();
    stateTail = new PartitionTail(cluster, new TopicPartition(topic, CatalogTopics.STATE), 0);
    writer = new CatalogWriter(cluster);
  }

  /** The archive's catalog, if its topic exists and holds a description. */
  public static Optional<Catalog> find(Cluster cluster, String archive) {
    return cluster
        .describe(CatalogTopics.catalog(archive))
        .filter(found -> found.partitions().size() > CatalogTopics.STRIPES)
        .map(found -> new Catalog(cluster, found))
        .flatMap(Catalog::ifDescribed);
  }

  private Optional<Catalog> ifDescribed() {
    boolean described = false;
    try {
      described = readState().isPresent();
      return described ? Optional.of(this) : Optional.empty();
    } finally {
      if (!described) {
        close();
      }
    }
  }

  /**
   * Creates the topic and fills it. The description is written last, so an archive is either whole
   * or not there.
   */
  public static Catalog create(
      Cluster cluster, Description description, Consumer<Consumer<List<? extends Entry>>> content) {
    NewTopic wanted = CatalogTopics.newCatalog(description, cluster.brokers().size());
    // Until running archivers notice that the catalog went, they can make brokers create the topic.
    for (int attempt = 1; !cluster.create(wanted); attempt++) {
      if (attempt == CREATE_ATTEMPTS || CatalogTopics.isOurs(cluster, wanted.name())) {
        throw new ShardkeepException(
            "Another process is creating "
                + wanted.name()
                + ". Wait for it, and run this command again.");
      }
      clearDebris(cluster, description.name());
    }
    Catalog catalog = new Catalog(cluster, cluster.describeCreated(wanted.name()));
    try {
      content.accept(some -> catalog.append(some, description));
      catalog.append(List.of(description), description);
      catalog.refresh();
      return catalog;
    } catch (RuntimeException e) {
      catalog.close();
      throw e;
    }
  }

  /**
   * Deletes a topic of the catalog's name that holds no description: one that a crash left, or that
   * a broker created for a producer. A topic with other people's records is refused.
   */
  public static void clearDebris(Cluster cluster, String archive) {
    String topic = CatalogTopics.catalog(archive);
    cluster
        .describe(topic)
        .ifPresent(
            found -> {
              for (TopicPartition partition :
                  Cluster.partitionsOf(topic, found.partitions().size())) {
                try (PartitionTail tail = new PartitionTail(cluster, partition, 0)) {
                  tail.read(
                      record -> {
                        if (!CatalogTopics.KEYS.matcher(keyOf(record)).matches()) {
                          throw new ShardkeepException(
                              "Topic "
                                  + topic
                                  + " exists and is not a Shardkeep catalog. Choose another name for the archive.");
                        }
                      });
                }
              }
              cluster.delete(found);
            });
  }

  public String topic() {
    return topic;
  }

  /** The state as of the last {@link #refresh}. */
  public ArchiveState state() {
    return requireNonNull(state);
  }

  public ArchiveState refresh() {
    requireSameTopic();
    return readState().orElseThrow(() -> new CatalogGoneException(topic));
  }

  private synchronized Optional<ArchiveState> readState() {
    stateTail.read(
        record -> {
          String key = keyOf(record);
          try {
            if (record.value() == null) {
              entries.remove(key);
            } else {
              entries.put(key, CatalogValues.decode(record.value()));
            }
          } catch (DamagedDataException e) {
            LoggerFactory.getLogger(Catalog.class)
                .debug("Passing over offset {} of {}", record.offset(), topic);
          }
        });
    Optional<ArchiveState> read = ArchiveState.of(entries.values());
    read.ifPresent(now -> state = now);
    return read;
  }

  static String keyOf(ConsumerRecord<byte[], byte[]> record) {
    return record.key() == null ? "" : new String(record.key(), UTF_8);
  }

  void requireSameTopic() {
    // A broker that has just started can answer from old metadata, so one answer is not enough.
    for (int attempt = 0; attempt < 10; attempt++) {
      if (cluster
          .describe(topic)
          .filter(now -> now.topicId().equals(identity.topicId()))
          .isPresent()) {
        return;
      }
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(200));
    }
    throw new CatalogGoneException(topic);
  }

  /** Follows manifests and damage from an offset on; 0 is the start. */
  public StripeFeed feed(long from) {
    return new StripeFeed(
        this, new PartitionTail(cluster, new TopicPartition(topic, CatalogTopics.STRIPES), from));
  }

  /** Returns once the entries are acknowledged, in order within each partition. */
  public void append(List<? extends Entry> some) {
    append(some, state().description());
  }

  private void append(List<? extends Entry> some, Description description) {
    writer.send(
        some.stream()
            .map(entry -> record(entry.key(), CatalogValues.encode(entry, description)))
            .toList());
  }

  public void remove(List<String> keys) {
    writer.send(keys.stream().map(key -> record(key, null)).toList());
  }

  private ProducerRecord<byte[], byte[]> record(String key, byte @Nullable [] value) {
    int partition = StripeFeed.carries(key) ? CatalogTopics.STRIPES : CatalogTopics.STATE;
    return new ProducerRecord<>(topic, partition, key.getBytes(UTF_8), value);
  }

  /** Spreads requests over the repair topic's partitions. */
  public void request(List<RepairRequest> requests) {
    String repairs = CatalogTopics.repair(state().description().name());
    writer.send(
        IntStream.range(0, requests.size())
            .mapToObj(
                i ->
                    new ProducerRecord<byte[], byte[]>(
                        repairs,
                        i % CatalogTopics.REPAIR_PARTITIONS,
                        null,
                        Envelope.REPAIR_REQUEST.encode(requests.get(i))))
            .toList());
  }

  @Override
  public synchronized void close() {
    stateTail.close();
    writer.close();
  }
}
