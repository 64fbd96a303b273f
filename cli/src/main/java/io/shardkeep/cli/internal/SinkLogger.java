package io.shardkeep.cli.internal;

import org.jspecify.annotations.Nullable;
import org.slf4j.Marker;
import org.slf4j.event.Level;
import org.slf4j.helpers.LegacyAbstractLogger;
import org.slf4j.helpers.MessageFormatter;

/** A logger that asks the current sink what it wants. */
final class SinkLogger extends LegacyAbstractLogger {
  private static final long serialVersionUID = 1L;

  private final boolean own;

  SinkLogger(String name) {
    this.name = name;
    own = name.startsWith("io.shardkeep.");
  }

  private boolean enabled(Level level) {
    LogProvider.Sink sink = LogProvider.sink();
    return sink != null && sink.wants(own, level);
  }

  @Override
  public boolean isTraceEnabled() {
    return enabled(Level.TRACE);
  }

  @Override
  public boolean isDebugEnabled() {
    return enabled(Level.DEBUG);
  }

  @Override
  public boolean isInfoEnabled() {
    return enabled(Level.INFO);
  }

  @Override
  public boolean isWarnEnabled() {
    return enabled(Level.WARN);
  }

  @Override
  public boolean isErrorEnabled() {
    return enabled(Level.ERROR);
  }

  @Override
  protected @Nullable String getFullyQualifiedCallerName() {
    return null;
  }

  @Override
  protected void handleNormalizedLoggingCall(
      Level level,
      @Nullable Marker marker,
      String pattern,
      Object @Nullable [] arguments,
      @Nullable Throwable cause) {
    LogProvider.Sink sink = LogProvider.sink();
    if (sink != null) {
      sink.log(
          name,
          own,
          level,
          String.valueOf(MessageFormatter.basicArrayFormat(pattern, arguments)),
          cause);
    }
  }
}
