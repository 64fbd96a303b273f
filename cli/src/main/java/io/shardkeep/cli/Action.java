package io.shardkeep.cli;

/** A command whose options picocli has filled in. */
interface Action {
  /** Returns the {@link ExitCode}. */
  int run(Context context);
}
