package io.shardkeep.schemas.internal;

import java.util.List;

/** Where one chunk of a stripe is. */
public record Location(int home, List<Long> offsets) {
  public static final Location UNWRITTEN = new Location(0, List.of());
}
