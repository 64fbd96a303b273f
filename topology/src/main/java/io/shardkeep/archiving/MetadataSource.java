package io.shardkeep.archiving;

import io.shardkeep.internal.stripe.Stripe;
import io.shardkeep.schemas.internal.TopicRef;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.apache.kafka.clients.admin.TopicDescription;

/** Something beside the records that a restore needs. */
interface MetadataSource {
  /** What this is, as in "Cannot archive topic configs". */
  String name();

  /**
   * Commits whatever changed since the last call. The commit returns once the stripe is durable.
   */
  void archive(Map<TopicRef, TopicDescription> topics, Consumer<Stripe> commit);

  /** What the last call had to leave out, and the remedy. */
  default Optional<String> omission() {
    return Optional.empty();
  }
}
