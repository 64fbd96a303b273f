package io.shardkeep.archiving;

import io.shardkeep.internal.Position;
import io.shardkeep.schemas.internal.Segment;
import java.util.Optional;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;

/** How far a partition is archived, where that timeline began, and the leader epoch or -1. */
record Frontier(Position position, long origin, int leaderEpoch) {
  static Frontier after(Segment segment) {
    return new Frontier(Position.endOf(segment), segment.origin(), segment.leaderEpoch());
  }

  static Frontier furthest(Frontier one, Frontier other) {
    return one.position.isBefore(other.position) ? other : one;
  }

  OffsetAndMetadata forKafka() {
    return new OffsetAndMetadata(
        position.offset(), leaderEpoch < 0 ? Optional.empty() : Optional.of(leaderEpoch), "");
  }
}
