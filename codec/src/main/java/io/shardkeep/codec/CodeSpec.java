package io.shardkeep.codec;

import java.util.List;

/**
 * The whole identity of a code. Store it with the data: two codes of one shape need not agree.
 *
 * @param shape the dimensions
 * @param base q, the height of a block; alpha is q to the power of the number of layers. Plain
 *     Reed-Solomon has base 1, no blocks and no thetas
 * @param blocks the blocks from chunk 0 on
 * @param thetaBits 8 if the thetas are in GF(2^8), 16 if they are in GF(2^16)
 * @param thetas the coupling coefficients: by block, then by row, then by column
 */
public record CodeSpec(
    CodeShape shape, int base, List<Block> blocks, int thetaBits, List<Integer> thetas) {
  /** Copies the lists. {@link StRsCode#of(CodeSpec)} checks that they describe a code. */
  public CodeSpec {
    blocks = List.copyOf(blocks);
    thetas = List.copyOf(thetas);
  }
}
