package io.shardkeep.cli;

/** What a command gets besides its options. */
record Context(Console console, ConfigFile config, StopSignal stop) {}
