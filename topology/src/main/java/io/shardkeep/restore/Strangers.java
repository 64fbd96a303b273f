package io.shardkeep.restore;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.shardkeep.internal.PartitionId;
import io.shardkeep.schemas.ShardkeepException;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.record.TimestampType;
import org.jspecify.annotations.Nullable;

/**
 * The target's records after the last that an appending restore recognized. They should be other
 * producers'. If one is the archive's, an earlier run had to leave out the records before it, and
 * going on would write it twice.
 */
final class Strangers {
  private static final int MAX_REMEMBERED = 200_000;
  private static final long ANY_TIME = -1;

  private final int perPartition;
  private final Map<Destination, Set<Print>> prints = new HashMap<>();

  private record Print(UUID content, long timestamp) {}

  Strangers(int partitions) {
    perPartition = Math.max(100, MAX_REMEMBERED / Math.max(1, partitions));
  }

  void add(Destination destination, ConsumerRecord<byte[], byte[]> found) {
    Set<Print> own = prints.computeIfAbsent(destination, key -> new HashSet<>());
    if (own.size() < perPartition) {
      own.add(
          new Print(
              digest(found.key(), found.value(), found.headers()),
              found.timestampType() == TimestampType.LOG_APPEND_TIME
                  ? ANY_TIME
                  : found.timestamp()));
    }
  }

  /** Drops those that lie before a recognized record. */
  void forget(Destination destination) {
    prints.remove(destination);
  }

  /** Reads the selection once more, if there are any strangers. */
  void requireNoneIsOurs(
      Replay replay, Map<PartitionId, Destination> destinations, Outgoing outgoing) {
    if (prints.isEmpty()) {
      return;
    }
    replay.pass(
        "Comparing",
        id -> prints.containsKey(destinations.get(id)),
        () -> false,
        (id, timeline, record, archivedAt) -> {
          Destination destination = requireNonNull(destinations.get(id));
          Set<Print> own = requireNonNull(prints.get(destination));
          ProducerRecord<byte[], byte[]> ours = outgoing.of(record, destination, archivedAt);
          UUID content = digest(ours.key(), ours.value(), ours.headers());
          if (own.contains(new Print(content, ours.timestamp()))
              || own.contains(new Print(content, ANY_TIME))) {
            throw new ShardkeepException(
                "Topic "
                    + destination.partition.topic()
                    + " holds the record of partition "
                    + record.partition()
                    + " offset "
                    + record.offset()
                    + " without all those before it. Use --rename to restore into a new topic; no record was written.");
          }
          return true;
        });
  }

  private static UUID digest(
      byte @Nullable [] key, byte @Nullable [] value, Iterable<Header> headers) {
    ByteArrayOutputStream all = new ByteArrayOutputStream();
    append(all, key);
    append(all, value);
    for (Header header : headers) {
      append(all, header.key().getBytes(UTF_8));
      append(all, header.value());
    }
    return UUID.nameUUIDFromBytes(all.toByteArray());
  }

  private static void append(ByteArrayOutputStream all, byte @Nullable [] field) {
    all.writeBytes(
        ByteBuffer.allocate(Integer.BYTES).putInt(field == null ? -1 : field.length).array());
    if (field != null) {
      all.writeBytes(field);
    }
  }
}
