package io.shardkeep.restore;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.shardkeep.storage.internal.kafka.Cluster;
import java.util.Map;
import java.util.UUID;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;

/**
 * Remembers where an appending restore began in each partition, so that running it again finds its
 * own records among the others. The offsets live in a consumer group on the target, named after the
 * restore; Kafka drops them when the topic is deleted or they expire.
 */
final class AppendJournal {
  private final Cluster cluster;
  private final String restore;

  /** {@code restore} is whatever makes two restores the same. */
  AppendJournal(Cluster cluster, String restore) {
    this.cluster = cluster;
    this.restore = restore;
  }

  Map<TopicPartition, OffsetAndMetadata> read(Target target) {
    return Groups.committed(cluster, group(target));
  }

  void write(Target target, Map<TopicPartition, OffsetAndMetadata> starts) {
    cluster.await(
        cluster.admin().alterConsumerGroupOffsets(group(target), starts).all(),
        "note where this restore begins");
  }

  private String group(Target target) {
    return "shardkeep.restore."
        + UUID.nameUUIDFromBytes((restore + target.source().id() + target.name()).getBytes(UTF_8));
  }
}
