package io.shardkeep.archiving;

import io.shardkeep.internal.Position;
import io.shardkeep.schemas.internal.Segment;
import java.util.Optional;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;

/** How far a partition is archived, and the leader epoch there, or -1. */
record Frontier(Position position, int leaderEpoch) {
  static Frontier after(Segment segment) {
    return new Frontier(Position.endOf(segment), segment.leaderEpoch());
  }

  static Frontier furthest(Frontier one, Frontier other) {
    return one.position.isBefore(other.position) ? other : one;
  }

  OffsetAndMetadata forKafka() {
    return new OffsetAndMetadata(
        position.offset(), leaderEpoch < 0 ? Optional.empty() : Optional.of(leaderEpoch), "");
  }
}
