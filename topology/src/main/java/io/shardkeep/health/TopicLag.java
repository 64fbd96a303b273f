package io.shardkeep.health;

/** Source offsets of a topic that are not in the archive yet. */
public record TopicLag(String topic, long records) {}
