package io.shardkeep.restore;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.shardkeep.ArchivedRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.jspecify.annotations.Nullable;

/** Makes the record to produce from an archived one. Comparing and writing both use it. */
final class Outgoing {
  private final @Nullable String offsetHeader;

  Outgoing(@Nullable String offsetHeader) {
    this.offsetHeader = offsetHeader;
  }

  /**
   * Kafka's producer takes no negative timestamp, so such a record gets the time it was archived.
   */
  ProducerRecord<byte[], byte[]> of(
      ArchivedRecord record, Destination destination, long archivedAt) {
    ProducerRecord<byte[], byte[]> out =
        new ProducerRecord<>(
            destination.partition.topic(),
            record.partition(),
            record.timestamp() < 0 ? archivedAt : record.timestamp(),
            record.key(),
            record.value(),
            record.headers());
    if (offsetHeader != null) {
      out.headers().add(offsetHeader, Long.toString(record.offset()).getBytes(UTF_8));
    }
    return out;
  }
}
