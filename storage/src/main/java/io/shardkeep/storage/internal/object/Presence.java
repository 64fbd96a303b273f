package io.shardkeep.storage.internal.object;

import io.shardkeep.storage.internal.Condition.State;
import java.io.IOException;

/** What the store's marker and a volume's label say together. */
enum Presence {
  PRESENT(State.ONLINE, "", ""),
  COPY(State.READ_ONLY, Keys.MARKER + " is missing", "Copy it from the original store."),
  DELETED(State.GONE, "the volume was deleted", "Run repair."),
  UNMOUNTED(State.UNREACHABLE, Keys.MARKER + " is missing", "Mount the disk, or check the URI.");

  final State state;
  final String detail;
  private final String remedy;

  Presence(State state, String detail, String remedy) {
    this.state = state;
    this.detail = detail;
    this.remedy = remedy;
  }

  static Presence of(Bucket bucket, Keys keys) throws IOException {
    // The label comes first, so that a disk unmounted in between does not look deleted.
    boolean label = bucket.exists(keys.label());
    if (bucket.exists(Keys.MARKER)) {
      return label || bucket.exists(keys.label()) ? PRESENT : DELETED;
    }
    return label ? COPY : UNMOUNTED;
  }

  String problem() {
    return detail + ". " + remedy;
  }
}
