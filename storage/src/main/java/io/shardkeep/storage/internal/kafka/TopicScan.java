package io.shardkeep.storage.internal.kafka;

import static java.util.Objects.requireNonNull;

import io.shardkeep.schemas.ShardkeepException;
import io.shardkeep.schemas.internal.SymbolFrame;
import io.shardkeep.storage.internal.FoundChunk;
import io.shardkeep.storage.internal.Geometry;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;

/** Reads a whole chunk topic, lane by lane, and gathers the offsets of each stripe's symbols. */
record TopicScan(ChunkTopic topic, Geometry geometry) {
  private static final long MISSING = -1;

  void run(Consumer<FoundChunk> visitor) {
    if (topic.find().map(topic::served).isEmpty()) {
      return;
    }
    int partitions = geometry.lanes() * geometry.alpha();
    Map<TopicPartition, Long> starts = topic.offsets(partitions, OffsetSpec.earliest());
    Map<TopicPartition, Long> ends = topic.offsets(partitions, OffsetSpec.latest());
    try (RecordFetcher fetcher = new RecordFetcher(topic, false)) {
      for (int lane = 0; lane < geometry.lanes(); lane++) {
        Map<SymbolFrame, long[]> chunks = new LinkedHashMap<>();
        for (int row = 0; row < geometry.alpha(); row++) {
          TopicPartition partition = topic.partition(lane * geometry.alpha() + row);
          long end = requireNonNull(ends.get(partition));
          for (long offset = requireNonNull(starts.get(partition)); offset < end; offset++) {
            Optional<SymbolFrame> head =
                fetcher
                    .fetch(partition.partition(), offset)
                    .map(ConsumerRecord::value)
                    .flatMap(TopicScan::head);
            if (fetcher.gone()) {
              throw topic.gone();
            }
            if (head.isPresent() && head.get().row() == row) {
              chunks.computeIfAbsent(firstRow(head.get()), first -> noOffsets())[row] = offset;
            }
          }
        }
        for (Map.Entry<SymbolFrame, long[]> chunk : chunks.entrySet()) {
          List<Long> offsets = LongStream.of(chunk.getValue()).boxed().toList();
          if (!offsets.contains(MISSING)) {
            visitor.accept(new FoundChunk(chunk.getKey(), lane, offsets));
          }
        }
      }
    }
  }

  /** The head of a record's value, if that is a sound frame. */
  static Optional<SymbolFrame> head(byte[] value) {
    try {
      return Optional.of(SymbolFrame.read(value));
    } catch (ShardkeepException e) {
      return Optional.empty();
    }
  }

  private static SymbolFrame firstRow(SymbolFrame head) {
    return new SymbolFrame(
        head.archive(), head.stripe(), head.chunk(), 0, head.stripeLength(), head.symbolLength());
  }

  private long[] noOffsets() {
    long[] offsets = new long[geometry.alpha()];
    Arrays.fill(offsets, MISSING);
    return offsets;
  }
}
