package io.shardkeep.codec;

/**
 * GF(2^8) modulo 0x11D, and its extension GF(2^16) = GF(2^8)[y] / (y^2 + y + 0x20).
 *
 * <p>The element a + b*y is the integer a + 256*b, so a value below 256 means the same in both
 * fields and one set of operations serves both. Addition is XOR.
 */
final class Field {
  private static final int POLYNOMIAL = 0x11D;
  private static final int Y_SQUARED_PLUS_Y = 0x20;
  private static final byte[] PRODUCTS = new byte[1 << 16];
  private static final int[] INVERSES = new int[256];

  static {
    int[] powers = new int[510];
    for (int i = 0, power = 1; i < powers.length; i++) {
      powers[i] = power;
      power = power < 128 ? power << 1 : (power << 1) ^ POLYNOMIAL;
    }
    for (int i = 0; i < 255; i++) {
      INVERSES[powers[i]] = powers[255 - i];
      for (int j = 0; j < 255; j++) {
        PRODUCTS[(powers[i] << 8) | powers[j]] = (byte) powers[i + j];
      }
    }
  }

  private Field() {}

  static int multiply(int a, int b) {
    if ((a | b) < 256) {
      return product(a, b);
    }
    int a0 = a & 255;
    int a1 = a >> 8;
    int b0 = b & 255;
    int b1 = b >> 8;
    int low = product(a0, b0);
    int high = product(a0 ^ a1, b0 ^ b1) ^ low;
    return (low ^ product(Y_SQUARED_PLUS_Y, product(a1, b1))) | (high << 8);
  }

  static int inverse(int a) {
    if (a == 0) {
      throw new ArithmeticException("Zero has no inverse.");
    }
    if (a < 256) {
      return INVERSES[a];
    }
    // An element times its conjugate lies in GF(2^8).
    int conjugate = a ^ (a >> 8);
    return multiply(conjugate, INVERSES[multiply(a, conjugate)]);
  }

  static int divide(int a, int b) {
    return multiply(a, inverse(b));
  }

  /** The base code's weight of a data chunk in a parity chunk. */
  static int cauchy(int parityChunk, int dataChunk) {
    return inverse(parityChunk ^ dataChunk);
  }

  private static int product(int a, int b) {
    return PRODUCTS[(a << 8) | b] & 255;
  }
}
