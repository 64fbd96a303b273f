package io.shardkeep.schemas.internal;

import java.util.List;
import java.util.UUID;

/** Chunks found bad in one revision of a manifest. */
public record Damage(UUID stripe, int revision, List<Integer> chunks) implements Entry {
  public static String keyOf(UUID stripe) {
    return "damage/" + stripe;
  }

  /** Those that this manifest has not written anew, whichever of the two came first. */
  public List<Integer> stillIn(Manifest manifest) {
    return chunks.stream()
        .filter(chunk -> chunk >= 0 && chunk < manifest.chunks().size())
        .filter(chunk -> manifest.chunks().get(chunk).revision() <= revision)
        .toList();
  }

  @Override
  public String key() {
    return keyOf(stripe);
  }
}
