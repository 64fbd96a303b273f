package io.shardkeep.schemas.internal;

import java.util.List;
import java.util.UUID;

/** Chunks found bad in one revision of a manifest. */
public record Damage(UUID stripe, int revision, List<Integer> chunks) implements Entry {
  public static String keyOf(UUID stripe) {
    return "damage/" + stripe;
  }

  @Override
  public String key() {
    return keyOf(stripe);
  }
}
