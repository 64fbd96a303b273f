package io.shardkeep;

import java.util.Locale;

/** How stripes are compressed. */
public enum Compression {
  ZSTD,
  LZ4,
  NONE;

  /** The name as it is stored and typed. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
