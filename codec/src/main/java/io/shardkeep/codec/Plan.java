package io.shardkeep.codec;

import java.util.List;

/** A way to rebuild some chunks: fetch {@link #reads}, then {@link #run}. Thread-safe. */
public interface Plan {
  /** The symbols to fetch, ordered by chunk and then by row. */
  List<Cell> reads();

  /**
   * Overwrites every symbol of the wanted chunks, and changes no other.
   *
   * @param symbols n*alpha regions, at index {@code chunk * alpha + row}. Only those in {@link
   *     #reads} and those of the wanted chunks need be non-null. A wanted region must overlap no
   *     other region
   * @param length the bytes in a symbol: the length that the stripe was encoded with
   */
  void run(Region[] symbols, int length);
}
