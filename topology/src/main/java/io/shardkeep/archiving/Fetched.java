package io.shardkeep.archiving;

import io.shardkeep.internal.PartitionId;
import io.shardkeep.schemas.internal.Segment;
import io.shardkeep.schemas.internal.TopicRef;
import java.nio.ByteBuffer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;

/**
 * Consecutive records of one partition, as Streams carries them: one Streams record for the run.
 * That keeps the cost per source record low, and Streams' rules on timestamps out of the way.
 *
 * @param era the intake's era when the run was fetched
 */
record Fetched(int era, TopicRef topic, Segment segment, ByteBuffer bytes) {
  static Fetched empty(int era, TopicRef topic, Segment segment) {
    return new Fetched(era, topic, segment, ByteBuffer.allocate(0));
  }

  TopicPartition partition() {
    return new TopicPartition(topic.name(), segment.partition());
  }

  PartitionId id() {
    return new PartitionId(topic.id(), segment.partition());
  }

  /**
   * The Streams record that stands for this run. It has a ticket instead of the bytes, because
   * every task keeps its last record, and a thousand tasks would keep a thousand runs.
   */
  ConsumerRecord<byte[], byte[]> toRecord(long ticket) {
    return new ConsumerRecord<>(
        topic.name(),
        segment.partition(),
        Math.max(0, segment.endOffset() - 1),
        null,
        ByteBuffer.allocate(Long.BYTES).putLong(ticket).array());
  }
}
