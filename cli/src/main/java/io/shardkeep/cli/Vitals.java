package io.shardkeep.cli;

/** Live unless the work has ended, and ready only while it goes on unhindered. */
record Vitals(boolean live, boolean ready, String reason) {
  static final Vitals READY = new Vitals(true, true, "Running.");
  static final Vitals STARTING = waiting("Starting.");

  static Vitals waiting(String reason) {
    return new Vitals(true, false, reason);
  }

  static Vitals dead(String reason) {
    return new Vitals(false, false, reason);
  }
}
