package io.shardkeep.internal.stripe;

import io.shardkeep.schemas.internal.Contents;
import io.shardkeep.schemas.internal.TopicRef;
import java.util.List;

/** A stripe on its way: its body before sealing, or all its bytes after. */
public record Stripe(Contents contents, Pieces bytes) {
  /** A stripe of topic configs, group offsets or schemas, before sealing. */
  public static Stripe ofMetadata(String kind, List<TopicRef> topics, byte[] body) {
    return new Stripe(
        new Contents(kind, System.currentTimeMillis(), topics, List.of(), body.length),
        Pieces.of(body));
  }
}
