package io.shardkeep.archiving;

import io.shardkeep.internal.PartitionId;
import io.shardkeep.schemas.internal.AvroType;
import io.shardkeep.schemas.internal.Contents;
import io.shardkeep.schemas.internal.Segment;
import io.shardkeep.schemas.internal.TopicRef;
import java.nio.ByteBuffer;
import java.util.List;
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

  static Fetched of(byte[] key, byte[] value) {
    Contents contents = AvroType.CONTENTS.decode(key, Integer.BYTES, key.length);
    return new Fetched(
        ByteBuffer.wrap(key).getInt(),
        contents.topics().get(0),
        contents.segments().get(0),
        ByteBuffer.wrap(value));
  }

  TopicPartition partition() {
    return new TopicPartition(topic.name(), segment.partition());
  }

  PartitionId id() {
    return new PartitionId(topic.id(), segment.partition());
  }

  @SuppressWarnings("ByteBufferBackingArray") // The buffer always wraps a whole array.
  ConsumerRecord<byte[], byte[]> toRecord() {
    byte[] contents =
        AvroType.CONTENTS.encode(
            new Contents(Contents.RECORDS, 0, List.of(topic), List.of(segment), segment.length()));
    byte[] key =
        ByteBuffer.allocate(Integer.BYTES + contents.length).putInt(era).put(contents).array();
    return new ConsumerRecord<>(
        topic.name(),
        segment.partition(),
        Math.max(0, segment.endOffset() - 1),
        key,
        bytes.array());
  }
}
