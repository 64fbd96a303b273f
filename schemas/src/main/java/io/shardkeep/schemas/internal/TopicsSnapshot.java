package io.shardkeep.schemas.internal;

import java.util.List;

/** The body of a topics stripe. */
public record TopicsSnapshot(List<TopicState> topics) {}
