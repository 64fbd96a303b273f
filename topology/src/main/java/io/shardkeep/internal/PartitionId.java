package io.shardkeep.internal;

import io.shardkeep.schemas.internal.Contents;
import io.shardkeep.schemas.internal.Segment;
import java.util.UUID;
import org.apache.kafka.common.Uuid;

/** A partition of one generation of a source topic. */
public record PartitionId(UUID topic, int partition) {
  public static PartitionId of(Contents contents, Segment segment) {
    return new PartitionId(contents.topicOf(segment).id(), segment.partition());
  }

  public static UUID topicId(Uuid id) {
    return new UUID(id.getMostSignificantBits(), id.getLeastSignificantBits());
  }

  /** A topic id as Kafka's tools print it. */
  public static String printed(UUID topic) {
    return new Uuid(topic.getMostSignificantBits(), topic.getLeastSignificantBits()).toString();
  }
}
