package io.shardkeep;

import java.util.List;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.record.TimestampType;
import org.jspecify.annotations.Nullable;

/** A source record as it was archived. Its arrays are the caller's own. */
@SuppressWarnings("ArrayRecordComponent") // Kafka's clients take arrays, and copies cost speed.
public record ArchivedRecord(
    String topic,
    int partition,
    long offset,
    long timestamp,
    TimestampType timestampType,
    byte @Nullable [] key,
    byte @Nullable [] value,
    List<Header> headers) {
  /** A header for {@link #headers}. */
  public static Header header(String name, byte @Nullable [] value) {
    return new PlainHeader(name, value);
  }

  private record PlainHeader(String key, byte @Nullable [] value) implements Header {}
}
