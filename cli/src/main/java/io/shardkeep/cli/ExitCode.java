package io.shardkeep.cli;

import io.shardkeep.Health;

/** What the process tells its caller. */
final class ExitCode {
  static final int DONE = 0;
  static final int FAILED = 1;
  static final int USAGE = 2;
  static final int DEGRADED = 3;
  static final int UNRECOVERABLE = 4;

  private ExitCode() {}

  static int of(Health health) {
    return switch (health) {
      case WHOLE -> DONE;
      case DEGRADED -> DEGRADED;
      case UNRECOVERABLE -> UNRECOVERABLE;
    };
  }
}
