package io.shardkeep.codec;

import java.util.Arrays;

/** The kernel for a JVM without the Vector API. */
final class ScalarKernel implements Kernel {
  @Override
  public Pass compile(Step step) {
    return (arrays, offsets, length) -> {
      for (int i = 0; i < step.outputs.length; i++) {
        byte[] out = arrays[step.outputs[i]];
        int to = offsets[step.outputs[i]];
        Arrays.fill(out, to, to + length, (byte) 0);
        for (int j = 0; j < step.inputs.length; j++) {
          byte[] in = arrays[step.inputs[j]];
          int from = offsets[step.inputs[j]];
          int factor = step.matrix[i][j] & 255;
          for (int p = 0; p < length; p++) {
            out[to + p] ^= (byte) Field.multiply(factor, in[from + p] & 255);
          }
        }
      }
    };
  }
}
