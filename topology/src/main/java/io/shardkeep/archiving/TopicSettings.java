package io.shardkeep.archiving;

import static java.util.Objects.requireNonNull;

import io.shardkeep.internal.stripe.Stripe;
import io.shardkeep.schemas.internal.Acl;
import io.shardkeep.schemas.internal.AvroType;
import io.shardkeep.schemas.internal.Contents;
import io.shardkeep.schemas.internal.TopicRef;
import io.shardkeep.schemas.internal.TopicState;
import io.shardkeep.schemas.internal.TopicsSnapshot;
import io.shardkeep.storage.internal.StoreException;
import io.shardkeep.storage.internal.kafka.Cluster;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.acl.AclBinding;
import org.apache.kafka.common.acl.AclBindingFilter;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.SecurityDisabledException;
import org.apache.kafka.common.resource.PatternType;
import org.apache.kafka.common.resource.ResourceType;
import org.jspecify.annotations.Nullable;

/** Partition counts, configs and ACLs. */
final class TopicSettings implements MetadataSource {
  private static final int TOPICS_PER_STRIPE = 1_000;

  private final Cluster source;
  private final Map<UUID, TopicState> archived = new HashMap<>();

  private boolean denied;

  TopicSettings(Cluster source) {
    this.source = source;
  }

  @Override
  public String name() {
    return "topic configs";
  }

  @Override
  public void archive(Map<TopicRef, TopicDescription> topics, Consumer<Stripe> commit) {
    Map<ConfigResource, Config> configs =
        source.await(
            source
                .admin()
                .describeConfigs(topics.keySet().stream().map(TopicSettings::resource).toList())
                .all(),
            "read topic configs");
    Collection<AclBinding> acls = acls();
    denied = acls == null;
    List<TopicRef> changed = new ArrayList<>();
    Map<UUID, TopicState> states = new HashMap<>();
    topics.forEach(
        (topic, live) -> {
          Config config = requireNonNull(configs.get(resource(topic)));
          TopicState state =
              new TopicState(
                  topic.id(),
                  live.partitions().size(),
                  live.partitions().stream()
                      .mapToInt(partition -> partition.replicas().size())
                      .min()
                      .orElse(1),
                  values(config, origin -> origin == ConfigEntry.ConfigSource.DYNAMIC_TOPIC_CONFIG),
                  values(
                      config,
                      origin ->
                          origin != ConfigEntry.ConfigSource.DYNAMIC_TOPIC_CONFIG
                              && origin != ConfigEntry.ConfigSource.DEFAULT_CONFIG),
                  acls == null ? null : applying(acls, topic.name()));
          states.put(topic.id(), state);
          if (!state.equals(archived.get(topic.id()))) {
            changed.add(topic);
          }
        });
    for (int from = 0; from < changed.size(); from += TOPICS_PER_STRIPE) {
      List<TopicRef> some =
          changed.subList(from, Math.min(changed.size(), from + TOPICS_PER_STRIPE));
      commit.accept(
          Stripe.ofMetadata(
              Contents.TOPICS,
              List.copyOf(some),
              AvroType.TOPICS.encode(
                  new TopicsSnapshot(
                      some.stream()
                          .map(topic -> requireNonNull(states.get(topic.id())))
                          .toList()))));
    }
    archived.putAll(states);
  }

  @Override
  public Optional<String> omission() {
    return denied
        ? Optional.of(
            "ACLs are not archived, and some consumer groups may be hidden: this user may not describe the source cluster. Grant the ACLs in docs/security.md.")
        : Optional.empty();
  }

  private static ConfigResource resource(TopicRef topic) {
    return new ConfigResource(ConfigResource.Type.TOPIC, topic.name());
  }

  private static Map<String, String> values(
      Config config, Predicate<ConfigEntry.ConfigSource> origin) {
    return config.entries().stream()
        .filter(
            entry -> origin.test(entry.source()) && entry.value() != null && !entry.isSensitive())
        .collect(Collectors.toMap(ConfigEntry::name, ConfigEntry::value));
  }

  /** Null if the archiver may not read them, which restore reports when they are asked for. */
  private @Nullable Collection<AclBinding> acls() {
    try {
      return source.await(source.admin().describeAcls(AclBindingFilter.ANY).values(), "read ACLs");
    } catch (StoreException e) {
      if (e.getCause() instanceof SecurityDisabledException) {
        return List.of();
      }
      if (e.getCause() instanceof AuthorizationException) {
        return null;
      }
      throw e;
    }
  }

  private static List<Acl> applying(Collection<AclBinding> acls, String topic) {
    var matching =
        new org.apache.kafka.common.resource.ResourcePatternFilter(
            ResourceType.TOPIC, topic, PatternType.MATCH);
    return acls.stream()
        .filter(acl -> matching.matches(acl.pattern()))
        .map(
            acl ->
                new Acl(
                    acl.pattern().name(),
                    acl.pattern().patternType().name(),
                    acl.entry().principal(),
                    acl.entry().host(),
                    acl.entry().operation().name(),
                    acl.entry().permissionType().name()))
        .sorted(Comparator.comparing(Acl::toString))
        .toList();
  }
}
