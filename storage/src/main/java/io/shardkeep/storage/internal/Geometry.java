package io.shardkeep.storage.internal;

import io.shardkeep.schemas.internal.Code;
import io.shardkeep.schemas.internal.Description;
import io.shardkeep.schemas.internal.Format;
import io.shardkeep.schemas.internal.SymbolFrame;

/** The rows of a chunk, the number of lanes, and the longest frame that can be written. */
public record Geometry(int alpha, int lanes, int maxFrameLength) {
  public static Geometry of(Description description) {
    Code code = description.code();
    int maxSymbol = Format.MAX_STRIPE_BYTES / (code.k() * code.alpha()) + 2;
    return new Geometry(code.alpha(), description.lanes(), SymbolFrame.length(maxSymbol));
  }
}
