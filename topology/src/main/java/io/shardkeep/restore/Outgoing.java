package io.shardkeep.restore;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.shardkeep.ArchivedRecord;
import io.shardkeep.schemas.registry.IdRewriter;
import io.shardkeep.schemas.registry.RecordPart;
import java.util.ArrayList;
import java.util.List;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.header.Header;
import org.jspecify.annotations.Nullable;

/** Makes the record to produce from an archived one. Comparing and writing both use it. */
final class Outgoing {
  private final @Nullable String offsetHeader;
  private final IdRewriter ids;

  Outgoing(@Nullable String offsetHeader, IdRewriter ids) {
    this.ids = ids;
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
            payload(record, RecordPart.KEY),
            payload(record, RecordPart.VALUE),
            headers(record));
    if (offsetHeader != null) {
      out.headers().add(offsetHeader, Long.toString(record.offset()).getBytes(UTF_8));
    }
    return out;
  }

  private byte @Nullable [] payload(ArchivedRecord record, RecordPart part) {
    Framed framed = Framed.of(record, part);
    return ids.payload(record.topic(), part, framed.payload(), framed.header());
  }

  private List<Header> headers(ArchivedRecord record) {
    List<Header> headers = new ArrayList<>(record.headers());
    headers.replaceAll(
        header ->
            ArchivedRecord.header(
                header.key(), ids.header(record.topic(), header.key(), header.value())));
    return headers;
  }
}
