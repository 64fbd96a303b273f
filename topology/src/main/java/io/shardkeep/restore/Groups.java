package io.shardkeep.restore;

import io.shardkeep.internal.PartitionId;
import io.shardkeep.schemas.ShardkeepException;
import io.shardkeep.schemas.internal.GroupOffset;
import io.shardkeep.storage.internal.kafka.Cluster;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.apache.kafka.clients.admin.GroupListing;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.GroupState;
import org.apache.kafka.common.TopicPartition;

/** Commits offsets in the target's consumer groups. */
final class Groups {
  private Groups() {}

  static void requireIdle(Cluster cluster, Set<String> groups) {
    if (groups.isEmpty()) {
      return;
    }
    List<String> live =
        cluster.await(cluster.admin().listGroups().all(), "list consumer groups").stream()
            .filter(
                group ->
                    groups.contains(group.groupId())
                        && group
                            .groupState()
                            .filter(state -> state != GroupState.EMPTY && state != GroupState.DEAD)
                            .isPresent())
            .map(GroupListing::groupId)
            .sorted()
            .toList();
    if (!live.isEmpty()) {
      throw new ShardkeepException(
          "Consumer group "
              + String.join(", ", live)
              + " has live members on the target. Stop them, and run the restore again.");
    }
  }

  /** Has each destination follow the groups' archived offsets. */
  static void watch(
      Set<String> groups,
      Metadata metadata,
      List<Target> targets,
      Map<PartitionId, Destination> destinations) {
    for (String group : groups) {
      List<GroupOffset> offsets =
          targets.stream()
              .flatMap(target -> metadata.offsets(group, target.source().id()).stream())
              .toList();
      if (offsets.isEmpty()) {
        throw new ShardkeepException(
            "The archive has no offsets of group "
                + group
                + " in the chosen topics. Check its name, or leave it out of --groups; nothing was written.");
      }
      offsets.forEach(
          offset ->
              Optional.ofNullable(
                      destinations.get(new PartitionId(offset.topic(), offset.partition())))
                  .ifPresent(destination -> destination.watch(offset)));
    }
  }

  static List<RestoreResult.GroupPosition> commit(
      Cluster cluster, Collection<Destination> destinations) {
    Map<String, Map<TopicPartition, OffsetAndMetadata>> groups = new TreeMap<>();
    List<RestoreResult.GroupPosition> positions = new ArrayList<>();
    for (Destination destination : destinations) {
      destination
          .translated()
          .forEach(
              (source, offset) -> {
                groups
                    .computeIfAbsent(source.group(), key -> new HashMap<>())
                    .put(destination.partition, new OffsetAndMetadata(offset, source.metadata()));
                positions.add(
                    new RestoreResult.GroupPosition(
                        source.group(),
                        destination.partition.topic(),
                        source.partition(),
                        source.offset(),
                        offset));
              });
    }
    requireIdle(cluster, groups.keySet());
    groups.forEach(
        (group, offsets) ->
            cluster.await(
                cluster.admin().alterConsumerGroupOffsets(group, offsets).all(),
                "commit the offsets of group " + group));
    positions.sort(Comparator.comparing(RestoreResult.GroupPosition::group));
    return positions;
  }
}
