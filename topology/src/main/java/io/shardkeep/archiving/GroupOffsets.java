package io.shardkeep.archiving;

import io.shardkeep.internal.stripe.Stripe;
import io.shardkeep.schemas.internal.AvroType;
import io.shardkeep.schemas.internal.Contents;
import io.shardkeep.schemas.internal.GroupOffset;
import io.shardkeep.schemas.internal.GroupsSnapshot;
import io.shardkeep.schemas.internal.TopicRef;
import io.shardkeep.storage.internal.StoreException;
import io.shardkeep.storage.internal.kafka.Cluster;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.GroupListing;
import org.apache.kafka.clients.admin.ListConsumerGroupOffsetsResult;
import org.apache.kafka.clients.admin.ListConsumerGroupOffsetsSpec;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.GroupType;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.GroupIdNotFoundException;

/** The committed offsets of every group that reads the archived topics. */
final class GroupOffsets implements MetadataSource {
  private final Cluster source;
  private final String ownGroup;
  private final Set<String> denied = new TreeSet<>();
  private List<GroupOffset> archived = List.of();

  GroupOffsets(Cluster source, String ownGroup) {
    this.source = source;
    this.ownGroup = ownGroup;
  }

  @Override
  public String name() {
    return "group offsets";
  }

  @Override
  public void archive(Map<TopicRef, TopicDescription> topics, Consumer<Stripe> commit) {
    denied.clear();
    Map<String, ListConsumerGroupOffsetsSpec> groups =
        source.await(source.admin().listGroups().all(), "list consumer groups").stream()
            .filter(group -> group.type().orElse(GroupType.CLASSIC) != GroupType.SHARE)
            .map(GroupListing::groupId)
            .filter(id -> !id.equals(ownGroup))
            .distinct()
            .collect(Collectors.toMap(id -> id, id -> new ListConsumerGroupOffsetsSpec()));
    Map<String, Map<TopicPartition, OffsetAndMetadata>> committed =
        groups.isEmpty() ? Map.of() : committed(groups);
    // A topic that went meanwhile took its offsets along, and its last snapshot must stand.
    Map<String, TopicDescription> after =
        source.describe(topics.keySet().stream().map(TopicRef::name).toList());
    Map<String, TopicRef> lasting = new TreeMap<>();
    topics.forEach(
        (topic, before) -> {
          if (Optional.ofNullable(after.get(topic.name()))
              .filter(now -> now.topicId().equals(before.topicId()))
              .isPresent()) {
            lasting.put(topic.name(), topic);
          }
        });
    List<GroupOffset> offsets = new ArrayList<>();
    committed.forEach(
        (group, own) ->
            own.forEach(
                (partition, at) -> {
                  TopicRef topic = lasting.get(partition.topic());
                  if (topic != null && at != null) {
                    offsets.add(
                        new GroupOffset(
                            group,
                            topic.id(),
                            partition.partition(),
                            at.offset(),
                            at.leaderEpoch().orElse(-1),
                            at.metadata()));
                  }
                }));
    offsets.sort(
        Comparator.comparing(GroupOffset::group)
            .thenComparing(GroupOffset::topic)
            .thenComparingInt(GroupOffset::partition));
    if (!offsets.equals(archived) && !lasting.isEmpty()) {
      commit.accept(
          Stripe.ofMetadata(
              Contents.GROUPS,
              List.copyOf(lasting.values()),
              AvroType.GROUPS.encode(new GroupsSnapshot(offsets))));
      archived = offsets;
    }
  }

  private Map<String, Map<TopicPartition, OffsetAndMetadata>> committed(
      Map<String, ListConsumerGroupOffsetsSpec> groups) {
    ListConsumerGroupOffsetsResult answers = source.admin().listConsumerGroupOffsets(groups);
    Map<String, Map<TopicPartition, OffsetAndMetadata>> committed = new HashMap<>();
    for (String group : groups.keySet()) {
      try {
        committed.put(
            group,
            source.await(
                answers.partitionsToOffsetAndMetadata(group),
                "read the offsets of group " + group));
      } catch (StoreException e) {
        if (e.getCause() instanceof AuthorizationException) {
          denied.add(group);
        } else if (!(e.getCause() instanceof GroupIdNotFoundException)) {
          throw e;
        }
      }
    }
    return committed;
  }

  @Override
  public Optional<String> omission() {
    return denied.stream()
        .findFirst()
        .map(
            group ->
                "The offsets of group "
                    + group
                    + (denied.size() > 1 ? " and " + (denied.size() - 1) + " more" : "")
                    + " are not archived: not authorized. Grant the ACLs in docs/security.md.");
  }
}
