package io.shardkeep.codec;

import java.util.List;

/** A program, and the symbols to fetch for it. */
record CompiledPlan(List<Cell> reads, Program program) implements Plan {
  @Override
  public void run(Region[] symbols, int length) {
    program.run(symbols, length);
  }
}
