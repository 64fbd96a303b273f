package io.shardkeep;

import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.UUID;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Header;

/** A record by value, for comparing. Bytes are hex, or a digest when long; null stays null. */
record Row(int partition, long timestamp, String key, String value, List<String> headers) {
  static Row of(ConsumerRecord<byte[], byte[]> record) {
    return of(
        record.partition(), record.timestamp(), record.key(), record.value(), record.headers());
  }

  static Row of(ArchivedRecord record) {
    return of(
        record.partition(), record.timestamp(), record.key(), record.value(), record.headers());
  }

  private static Row of(
      int partition, long timestamp, byte[] key, byte[] value, Iterable<Header> headers) {
    List<String> printed = new ArrayList<>();
    headers.forEach(header -> printed.add(header.key() + "=" + print(header.value())));
    return new Row(partition, timestamp, print(key), print(value), printed);
  }

  private static String print(byte[] bytes) {
    if (bytes == null) {
      return null;
    }
    return bytes.length <= 16
        ? "x" + HexFormat.of().formatHex(bytes)
        : bytes.length + ":" + UUID.nameUUIDFromBytes(bytes);
  }
}
