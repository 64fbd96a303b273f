package io.shardkeep.archiving;

import io.shardkeep.internal.stripe.Stripe;
import io.shardkeep.schemas.internal.TopicRef;
import io.shardkeep.storage.internal.StoreException;
import io.shardkeep.storage.internal.kafka.Cluster;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.errors.AuthorizationException;
import org.jspecify.annotations.Nullable;

/**
 * Kafka leaves out of every listing the topics that a user may not describe. Whether there can be
 * any shows in its answer about a topic that does not exist: unknown, or not authorized.
 */
final class HiddenTopics implements MetadataSource {
  private final Cluster source;
  private @Nullable Boolean possible;

  HiddenTopics(Cluster source) {
    this.source = source;
  }

  @Override
  public String name() {
    return "topic names";
  }

  @Override
  public void archive(Map<TopicRef, TopicDescription> topics, Consumer<Stripe> commit) {
    // Asked once, since each refusal is a line in the broker's audit log.
    if (possible == null) {
      try {
        source.describe("shardkeep-visibility-check");
        possible = false;
      } catch (StoreException e) {
        if (!(e.getCause() instanceof AuthorizationException)) {
          throw e;
        }
        possible = true;
      }
    }
  }

  @Override
  public Optional<String> omission() {
    return Boolean.TRUE.equals(possible)
        ? Optional.of(
            "The pattern finds only the topics that this user may describe, which is not all. Grant Describe on topic *, or name the topics.")
        : Optional.empty();
  }
}
