package io.shardkeep.storage.internal.kafka;

import static java.util.Objects.requireNonNull;

import io.shardkeep.storage.internal.Condition;
import io.shardkeep.storage.internal.Condition.State;
import io.shardkeep.storage.internal.Site;
import io.shardkeep.storage.internal.StoreException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.DescribeConfigsOptions;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.Node;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.errors.TimeoutException;

/** Finds a chunk topic's condition. What it cannot see now, it reports as last seen. */
final class TopicProbe {
  private static final int LEADER_MS = 5_000;

  private final ChunkTopic topic;
  private final BrokerSites brokers;
  private final Runnable unserved;
  private volatile List<Site> sites = List.of();
  private volatile List<String> drift = List.of();

  /** Runs {@code unserved} whenever the topic is found gone or without a leader. */
  TopicProbe(ChunkTopic topic, BrokerSites brokers, Runnable unserved) {
    this.unserved = unserved;
    this.topic = topic;
    this.brokers = brokers;
  }

  Condition look() {
    try {
      return topic.find().map(this::examine).orElseGet(this::gone);
    } catch (RuntimeException e) {
      return unreachable("the cluster", e);
    }
  }

  private Condition gone() {
    unserved.run();
    return new Condition(State.GONE, List.of(), "the topic was deleted or replaced", List.of());
  }

  private Condition examine(TopicDescription found) {
    Cluster cluster = topic.cluster();
    sites = brokers.of(cluster, found);
    Optional<Node> dead = ChunkTopic.deadBroker(found);
    if (dead.isPresent()) {
      unserved.run();
      return new Condition(
          State.UNREACHABLE, sites, "broker " + dead.get().id() + " is down", drift);
    }
    // A frozen broker stays registered for a while, so each leader has to answer for itself.
    Map<Integer, TopicPartition> onePerLeader = new TreeMap<>();
    found
        .partitions()
        .forEach(
            each ->
                onePerLeader.putIfAbsent(each.leader().id(), topic.partition(each.partition())));
    Map<TopicPartition, OffsetSpec> request = new HashMap<>();
    onePerLeader.values().forEach(partition -> request.put(partition, OffsetSpec.latest()));
    try {
      cluster.await(
          cluster.admin().listOffsets(request, new ListOffsetsOptions().timeoutMs(LEADER_MS)).all(),
          "read the offsets of " + topic.name());
    } catch (StoreException e) {
      return unreachable(
          "broker "
              + onePerLeader.keySet().stream()
                  .map(String::valueOf)
                  .collect(Collectors.joining(" or ")),
          e);
    }
    drift = drift(cluster);
    return new Condition(State.ONLINE, sites, "", drift);
  }

  private List<String> drift(Cluster cluster) {
    ConfigResource resource = new ConfigResource(ConfigResource.Type.TOPIC, topic.name());
    DescribeConfigsOptions options = new DescribeConfigsOptions().timeoutMs(LEADER_MS);
    try {
      Map<ConfigResource, Config> configs =
          cluster.await(
              cluster.admin().describeConfigs(List.of(resource), options).all(),
              "describe topic " + topic.name());
      return TopicSettings.drift(topic.name(), requireNonNull(configs.get(resource)));
    } catch (StoreException e) {
      // A reader may lack the right to see settings, and can read all the same.
      return drift;
    }
  }

  private Condition unreachable(String who, RuntimeException e) {
    boolean late = e.getCause() instanceof TimeoutException;
    return new Condition(
        State.UNREACHABLE,
        sites,
        late ? who + " does not answer" : String.valueOf(e.getMessage()),
        drift);
  }
}
