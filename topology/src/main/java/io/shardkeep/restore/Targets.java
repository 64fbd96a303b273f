package io.shardkeep.restore;

import io.shardkeep.internal.PartitionCoverage;
import io.shardkeep.schemas.ShardkeepException;
import io.shardkeep.schemas.internal.Acl;
import io.shardkeep.schemas.internal.TopicState;
import io.shardkeep.storage.internal.StoreException;
import io.shardkeep.storage.internal.catalog.CatalogTopics;
import io.shardkeep.storage.internal.kafka.Cluster;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.CreateTopicsOptions;
import org.apache.kafka.clients.admin.NewPartitions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.acl.AccessControlEntry;
import org.apache.kafka.common.acl.AclBinding;
import org.apache.kafka.common.acl.AclBindingFilter;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.acl.AclPermissionType;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.common.errors.InvalidConfigurationException;
import org.apache.kafka.common.resource.PatternType;
import org.apache.kafka.common.resource.ResourcePattern;
import org.apache.kafka.common.resource.ResourceType;
import org.jspecify.annotations.Nullable;

/** Checks the topics that a restore writes to, and then creates or widens them. */
final class Targets {
  /** Settings that name the source's brokers or need its plug-ins. */
  private static final Pattern LOCAL =
      Pattern.compile(".*\\.throttled\\.replicas|remote\\..*|local\\.retention\\..*");

  private final Cluster cluster;
  private final Reading reading;
  private final Metadata metadata;
  private final RestoreSettings settings;
  private final List<String> notes;
  private final int brokers;

  Targets(
      Cluster cluster,
      Reading reading,
      Metadata metadata,
      RestoreSettings settings,
      List<String> notes) {
    this.cluster = cluster;
    this.reading = reading;
    this.metadata = metadata;
    this.settings = settings;
    this.notes = notes;
    brokers = cluster.brokers().size();
  }

  /** Changes nothing. Throws if a topic is not fit. */
  List<Target> plan() {
    Set<String> sources =
        reading.topics().stream().map(ChosenTopic::name).collect(Collectors.toSet());
    settings.renames().keySet().stream()
        .filter(name -> !sources.contains(name))
        .findAny()
        .ifPresent(
            name -> {
              throw new ShardkeepException(
                  "Topic " + name + " is renamed but not among those to restore. Check --rename.");
            });
    Map<String, ChosenTopic> byTarget = new LinkedHashMap<>();
    Pattern own = CatalogTopics.own(reading.snapshot().state().description().name());
    for (ChosenTopic topic : reading.topics()) {
      String name = settings.renames().getOrDefault(topic.name(), topic.name());
      if (byTarget.put(name, topic) != null || own.matcher(name).matches()) {
        throw new ShardkeepException(
            "Topic "
                + name
                + " would take the records of two topics, or belongs to the archive. Check --rename.");
      }
    }
    Map<String, TopicDescription> existing = cluster.describe(byTarget.keySet());
    return byTarget.entrySet().stream()
        .map(each -> plan(each.getValue(), each.getKey(), existing.get(each.getKey())))
        .toList();
  }

  private Target plan(ChosenTopic source, String name, @Nullable TopicDescription existing) {
    Collection<PartitionCoverage> records = reading.wanted().partitions(source.id()).values();
    Optional<TopicState> state = metadata.topic(source);
    boolean compacted = state.filter(Targets::compacts).isPresent();
    List<AclBinding> acls = settings.acls() ? acls(source, state, name) : List.of();
    int needed =
        IntStream.range(0, source.ref().partitions())
                .filter(reading.selection()::hasPartition)
                .max()
                .orElse(0)
            + 1;
    if (existing == null) {
      NewTopic topic = recreate(source, state, name);
      Config config = trial(topic);
      for (Hazards.Hazard hazard : Hazards.find(config, records, reading.selection(), compacted)) {
        topic.configs().put(hazard.setting(), hazard.safe());
        notes.add(
            "Topic "
                + name
                + " gets "
                + hazard.setting()
                + "="
                + hazard.safe()
                + ", because "
                + hazard.value()
                + " would "
                + hazard.effect()
                + ".");
      }
      return new Target(source, name, topic, 0, needed, false, maxMessageBytes(config), acls);
    }
    int partitions = existing.partitions().size();
    if (partitions < needed && !settings.addPartitions()) {
      throw new ShardkeepException(
          "Topic "
              + name
              + " has "
              + partitions
              + " partitions, and the records need "
              + needed
              + ". Use --add-partitions, or --rename to a new topic; nothing was written.");
    }
    Config config = cluster.settingsOf(name);
    for (Hazards.Hazard hazard : Hazards.find(config, records, reading.selection(), compacted)) {
      String warning =
          "Topic "
              + name
              + " has "
              + hazard.setting()
              + "="
              + hazard.value()
              + ", which would "
              + hazard.effect()
              + ".";
      if (!settings.ignoreTopicConfigs()) {
        throw new ShardkeepException(
            warning
                + " Set it to "
                + hazard.safe()
                + ", --rename to a new topic, or use --ignore-topic-configs; nothing was written.");
      }
      notes.add(warning);
    }
    return new Target(
        source,
        name,
        null,
        partitions,
        needed,
        Hazards.value(config, TopicConfig.CLEANUP_POLICY_CONFIG)
            .contains(TopicConfig.CLEANUP_POLICY_COMPACT),
        maxMessageBytes(config),
        acls);
  }

  private static int maxMessageBytes(Config config) {
    String value = Hazards.value(config, TopicConfig.MAX_MESSAGE_BYTES_CONFIG);
    return value.isEmpty() ? 1 << 20 : Integer.parseInt(value);
  }

  private static boolean compacts(TopicState state) {
    String setting = TopicConfig.CLEANUP_POLICY_CONFIG;
    return state
        .configs()
        .getOrDefault(setting, state.inherited().getOrDefault(setting, ""))
        .contains(TopicConfig.CLEANUP_POLICY_COMPACT);
  }

  private NewTopic recreate(ChosenTopic source, Optional<TopicState> state, String name) {
    if (state.isEmpty()) {
      notes.add(
          "The archive has no settings of "
              + source.name()
              + " that can be read, so "
              + name
              + " gets the cluster's defaults.");
      return new NewTopic(
              name,
              Optional.of(source.ref().partitions()),
              Optional.of((short) settings.replicas()).filter(count -> count > 0))
          .configs(new HashMap<>());
    }
    Map<String, String> configs = new HashMap<>(state.get().configs());
    configs.keySet().removeIf(setting -> LOCAL.matcher(setting).matches());
    // What becomes of the records must not hang on the defaults of other brokers.
    for (String setting :
        List.of(
            TopicConfig.CLEANUP_POLICY_CONFIG,
            TopicConfig.RETENTION_MS_CONFIG,
            TopicConfig.RETENTION_BYTES_CONFIG)) {
      Optional.ofNullable(state.get().inherited().get(setting))
          .ifPresent(value -> configs.putIfAbsent(setting, value));
    }
    int replicas =
        settings.replicas() > 0 ? settings.replicas() : Math.min(brokers, state.get().replicas());
    if (replicas < state.get().replicas() && settings.replicas() == 0) {
      notes.add(
          "Topic "
              + name
              + " gets "
              + replicas
              + " replicas instead of "
              + state.get().replicas()
              + ", since the target has no more brokers.");
    }
    configs.computeIfPresent(
        TopicConfig.MIN_IN_SYNC_REPLICAS_CONFIG,
        (setting, value) -> String.valueOf(Math.min(replicas, Integer.parseInt(value))));
    return new NewTopic(name, source.ref().partitions(), (short) replicas).configs(configs);
  }

  /** The settings that the topic would have. Those that the target rejects are dropped. */
  private Config trial(NewTopic topic) {
    while (true) {
      try {
        return cluster.await(
            cluster
                .admin()
                .createTopics(List.of(topic), new CreateTopicsOptions().validateOnly(true))
                .config(topic.name()),
            "create topic " + topic.name());
      } catch (StoreException e) {
        String reason =
            e.getCause() instanceof InvalidConfigurationException invalid
                ? String.valueOf(invalid.getMessage())
                : "";
        String rejected =
            topic.configs().keySet().stream()
                .filter(reason::contains)
                .max(Comparator.comparingInt(String::length))
                .orElseThrow(() -> e);
        notes.add(
            "Topic "
                + topic.name()
                + " does not get "
                + rejected
                + "="
                + topic.configs().remove(rejected)
                + ", which the target rejects.");
      }
    }
  }

  /** Prefixed and wildcard rules become rules for this topic alone, so no other topic is opened. */
  private List<AclBinding> acls(ChosenTopic source, Optional<TopicState> state, String name) {
    List<Acl> acls =
        state
            .map(TopicState::acls)
            .orElseThrow(
                () ->
                    new ShardkeepException(
                        "The archive has no ACLs of "
                            + source.name()
                            + ": its archiver was not allowed to read them. Leave out --acls; nothing was written."));
    if (!acls.isEmpty()) {
      cluster.await(cluster.admin().describeAcls(AclBindingFilter.ANY).values(), "restore ACLs");
    }
    ResourcePattern resource = new ResourcePattern(ResourceType.TOPIC, name, PatternType.LITERAL);
    return acls.stream()
        .map(
            acl ->
                new AclBinding(
                    resource,
                    new AccessControlEntry(
                        acl.principal(),
                        acl.host(),
                        AclOperation.fromString(acl.operation()),
                        AclPermissionType.fromString(acl.permission()))))
        .distinct()
        .toList();
  }

  void prepare(Target target) {
    NewTopic topic = target.toCreate();
    if (topic != null && !cluster.create(topic)) {
      throw new ShardkeepException(
          "Topic "
              + target.name()
              + " was created by someone else just now. Stop its producers and run the restore again.");
    }
    if (topic == null && target.partitions() < target.needed()) {
      cluster.await(
          cluster
              .admin()
              .createPartitions(Map.of(target.name(), NewPartitions.increaseTo(target.needed())))
              .all(),
          "add partitions to " + target.name());
      cluster.awaitPartitions(target.name(), target.needed());
    }
  }

  /** After the records, since a rule may shut the restoring user out. */
  void grant(Target target) {
    if (!target.acls().isEmpty()) {
      cluster.await(
          cluster.admin().createAcls(target.acls()).all(), "restore the ACLs of " + target.name());
    }
  }
}
