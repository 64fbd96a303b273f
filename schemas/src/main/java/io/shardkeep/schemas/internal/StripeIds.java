package io.shardkeep.schemas.internal;

import java.security.SecureRandom;
import java.util.UUID;

/** Stripe ids are version 7 UUIDs: they sort by time, which is all that pruning needs of them. */
public final class StripeIds {
  private static final SecureRandom RANDOM = new SecureRandom();

  private StripeIds() {}

  public static UUID at(long epochMillis) {
    long high = epochMillis << 16 | 0x7000 | RANDOM.nextInt(0x1000);
    return new UUID(high, RANDOM.nextLong() >>> 2 | Long.MIN_VALUE);
  }

  public static long time(UUID stripe) {
    return stripe.getMostSignificantBits() >>> 16;
  }
}
