package io.shardkeep.cli;

import io.shardkeep.cli.internal.LogProvider;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.event.Level;

/** Shardkeep's own log as tidy lines. Kafka's and other libraries' only on request. */
record LogLines(Console console, boolean verbose, boolean debug) implements LogProvider.Sink {
  @Override
  public boolean wants(boolean own, Level level) {
    if (own) {
      return level.toInt() >= (debug ? Level.DEBUG : Level.INFO).toInt();
    }
    return (debug || verbose) && level.toInt() >= (debug ? Level.INFO : Level.WARN).toInt();
  }

  @Override
  public void log(
      String logger, boolean own, Level level, String message, @Nullable Throwable cause) {
    console.note(
        Words.time(Instant.now().truncatedTo(ChronoUnit.SECONDS))
            + " "
            + (level.toInt() >= Level.WARN.toInt() ? "Warning: " : "")
            + (own ? "" : "[" + logger.substring(logger.lastIndexOf('.') + 1) + "] ")
            + message);
    if (cause != null) {
      console.trace(cause);
    }
  }
}
