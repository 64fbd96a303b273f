package io.shardkeep.restore;

import io.shardkeep.schemas.internal.TopicRef;
import java.util.UUID;

/** The generation of a topic that a selection means. Generations count from 1. */
record ChosenTopic(TopicRef ref, int generation, int generations) {
  String name() {
    return ref.name();
  }

  UUID id() {
    return ref.id();
  }
}
