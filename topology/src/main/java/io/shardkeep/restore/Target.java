package io.shardkeep.restore;

import java.util.List;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.acl.AclBinding;
import org.jspecify.annotations.Nullable;

/**
 * A topic to restore into, before anything is done to it.
 *
 * @param toCreate null if it exists
 * @param partitions how many it has now; 0 if it does not exist
 * @param needed how many it must have
 */
record Target(
    ChosenTopic source,
    String name,
    @Nullable NewTopic toCreate,
    int partitions,
    int needed,
    boolean compacted,
    int maxMessageBytes,
    List<AclBinding> acls) {}
