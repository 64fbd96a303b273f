package io.shardkeep.archiving;

import static java.util.Objects.requireNonNull;

import io.shardkeep.internal.PartitionId;
import io.shardkeep.internal.stripe.Pieces;
import io.shardkeep.internal.stripe.Stripe;
import io.shardkeep.schemas.internal.Contents;
import io.shardkeep.schemas.internal.Segment;
import io.shardkeep.schemas.internal.TopicRef;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.TimeUnit;

/** The stripe that one stream thread is filling, from all its tasks. */
final class OpenStripe {
  private static final int MAX_SEGMENTS = 10_000;

  private final Map<PartitionId, List<Part>> parts = new LinkedHashMap<>();
  private final Map<UUID, TopicRef> topics = new LinkedHashMap<>();
  private long openedAt;
  private int length;

  private static final class Part {
    Segment segment;
    final List<ByteBuffer> runs = new ArrayList<>();

    Part(Segment segment) {
      this.segment = segment;
    }
  }

  void add(Fetched run) {
    if (isEmpty()) {
      openedAt = System.nanoTime();
    }
    topics.merge(run.topic().id(), run.topic(), TopicRef::merge);
    List<Part> own = parts.computeIfAbsent(run.id(), key -> new ArrayList<>());
    Part last = own.isEmpty() ? null : own.get(own.size() - 1);
    if (last != null && last.segment.continuesWith(run.segment())) {
      last.segment = last.segment.join(run.segment());
    } else {
      last = new Part(run.segment());
      own.add(last);
    }
    last.runs.add(run.bytes());
    length += run.segment().length();
  }

  boolean isEmpty() {
    return parts.isEmpty();
  }

  boolean isFull(int stripeBytes) {
    return length >= stripeBytes || parts.size() >= MAX_SEGMENTS;
  }

  boolean isOlderThan(Duration age) {
    return !isEmpty() && System.nanoTime() - openedAt >= TimeUnit.NANOSECONDS.convert(age);
  }

  /** Hands over what is there, and starts afresh. */
  Stripe seal() {
    Map<UUID, Integer> indexes = new HashMap<>();
    topics.keySet().forEach(id -> indexes.put(id, indexes.size()));
    List<Segment> segments = new ArrayList<>();
    Pieces body = new Pieces();
    parts.forEach(
        (partition, own) ->
            own.forEach(
                part -> {
                  segments.add(
                      part.segment.inTopic(requireNonNull(indexes.get(partition.topic()))));
                  part.runs.forEach(body::add);
                }));
    Stripe stripe =
        new Stripe(
            new Contents(
                Contents.RECORDS,
                System.currentTimeMillis(),
                List.copyOf(topics.values()),
                segments,
                length),
            body);
    parts.clear();
    topics.clear();
    length = 0;
    return stripe;
  }
}
