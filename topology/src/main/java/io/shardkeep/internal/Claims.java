package io.shardkeep.internal;

import io.shardkeep.schemas.internal.Location;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;

/** Finds offsets that two manifests claim: the mark of a broker that lost its tail and went on. */
final class Claims {
  private static final int PAGE_BITS = 16;

  private final Map<Page, BitSet> claimed = new HashMap<>();
  private final Map<Page, BitSet> contested = new HashMap<>();

  private record Page(int home, int lane, long number) {}

  void claim(Location at, int lane) {
    Page page = null;
    BitSet bits = new BitSet(0);
    for (int row = 0; row < at.offsets().size(); row++) {
      long offset = at.offsets().get(row);
      if (page == null || page.number != offset >> PAGE_BITS) {
        page = new Page(at.home(), lane, offset >> PAGE_BITS);
        bits = claimed.computeIfAbsent(page, key -> new BitSet());
      }
      if (bits.get(bit(at, row))) {
        contested.computeIfAbsent(page, key -> new BitSet()).set(bit(at, row));
      }
      bits.set(bit(at, row));
    }
  }

  boolean anyContested() {
    return !contested.isEmpty();
  }

  boolean isContested(Location at, int lane) {
    return IntStream.range(0, at.offsets().size())
        .anyMatch(
            row -> {
              BitSet bits =
                  contested.get(new Page(at.home(), lane, at.offsets().get(row) >> PAGE_BITS));
              return bits != null && bits.get(bit(at, row));
            });
  }

  private static int bit(Location at, int row) {
    return (int) (at.offsets().get(row) & ((1 << PAGE_BITS) - 1)) * at.offsets().size() + row;
  }
}
