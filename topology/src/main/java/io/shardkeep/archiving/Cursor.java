package io.shardkeep.archiving;

import io.shardkeep.internal.stripe.RunWriter;
import io.shardkeep.schemas.ShardkeepException;
import io.shardkeep.schemas.internal.Segment;
import io.shardkeep.schemas.internal.TopicRef;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;

/** Cuts what the consumer returns for one partition into runs whose offset ranges join up. */
final class Cursor {
  private static final int MAX_RUN_BYTES = 1 << 20;

  private final TopicRef topic;
  private final int partition;
  private final int era;
  private Frontier at;

  Cursor(TopicRef topic, int partition, Frontier at, int era) {
    this.topic = topic;
    this.partition = partition;
    this.at = at;
    this.era = era;
  }

  TopicRef topic() {
    return topic;
  }

  Frontier at() {
    return at;
  }

  /**
   * Adds the runs up to the consumer's next position, which may lie past markers and aborted
   * records. At a record that is too large, it adds what came before and throws.
   */
  void advance(
      List<ConsumerRecord<byte[], ByteBuffer>> records,
      OffsetAndMetadata next,
      ArchiverSettings settings,
      List<Fetched> runs) {
    int from = 0;
    long bytes = 0;
    for (int i = 0; i < records.size(); i++) {
      ConsumerRecord<byte[], ByteBuffer> record = records.get(i);
      long size = RunWriter.payloadSize(record);
      boolean tooLarge = size > settings.maxRecordBytes();
      if (i > from
          && (tooLarge || bytes + size > Math.min(MAX_RUN_BYTES, settings.stripeBytes()))) {
        ConsumerRecord<byte[], ByteBuffer> last = records.get(i - 1);
        runs.add(run(records.subList(from, i), last.offset() + 1, last.leaderEpoch()));
        from = i;
        bytes = 0;
      }
      if (tooLarge) {
        throw new ShardkeepException(
            "The record at "
                + topic.name()
                + " partition "
                + partition
                + " offset "
                + record.offset()
                + " has "
                + size
                + " bytes, and the limit is "
                + settings.maxRecordBytes()
                + ". Raise --max-record-bytes; nothing was skipped.");
      }
      bytes += size;
    }
    if (next.offset() > at.position().offset()) {
      runs.add(run(records.subList(from, records.size()), next.offset(), next.leaderEpoch()));
    }
  }

  private Fetched run(
      List<ConsumerRecord<byte[], ByteBuffer>> records, long end, Optional<Integer> leaderEpoch) {
    Segment range =
        Segment.empty(
            partition,
            at.position().timeline(),
            at.origin(),
            at.position().offset(),
            end,
            leaderEpoch.orElse(-1),
            false);
    if (!records.isEmpty()
        && (records.get(0).offset() < range.startOffset()
            || records.get(records.size() - 1).offset() >= end)) {
      throw new IllegalStateException(
          "The consumer left its position in " + topic.name() + "-" + partition);
    }
    at = Frontier.after(range);
    if (records.isEmpty()) {
      return Fetched.empty(era, topic, range);
    }
    RunWriter.Run run = RunWriter.write(records, range);
    return new Fetched(era, topic, run.segment(), run.bytes());
  }
}
