package io.shardkeep.archiving;

import io.shardkeep.codec.CodeShape;
import io.shardkeep.schemas.internal.Manifest;
import io.shardkeep.schemas.internal.Segment;
import io.shardkeep.schemas.internal.SymbolFrame;
import java.util.concurrent.atomic.LongAdder;

/** What one archiver has committed. */
final class Totals {
  final LongAdder records = new LongAdder();
  final LongAdder recordBytes = new LongAdder();
  final LongAdder storedBytes = new LongAdder();
  final LongAdder stripes = new LongAdder();
  final LongAdder degradedStripes = new LongAdder();
  final LongAdder gapOffsets = new LongAdder();

  private final CodeShape shape;

  Totals(CodeShape shape) {
    this.shape = shape;
  }

  void add(Manifest manifest) {
    long written = manifest.chunks().stream().filter(at -> at.home() != 0).count();
    stripes.increment();
    degradedStripes.add(written < shape.n() ? 1 : 0);
    storedBytes.add(written * shape.alpha() * SymbolFrame.length(manifest.symbolLength()));
    for (Segment segment : manifest.contents().segments()) {
      records.add(segment.records());
      recordBytes.add(segment.length());
      gapOffsets.add(segment.gap() ? segment.endOffset() - segment.startOffset() : 0);
    }
  }
}
