package io.shardkeep.cli.internal;

import org.jspecify.annotations.Nullable;
import org.slf4j.ILoggerFactory;
import org.slf4j.IMarkerFactory;
import org.slf4j.event.Level;
import org.slf4j.helpers.BasicMarkerFactory;
import org.slf4j.helpers.NOPMDCAdapter;
import org.slf4j.spi.MDCAdapter;
import org.slf4j.spi.SLF4JServiceProvider;

/** Hands log lines to the command, which keeps them clear of its progress bar and of escapes. */
public final class LogProvider implements SLF4JServiceProvider {
  private static volatile @Nullable Sink sink;

  private final IMarkerFactory markers = new BasicMarkerFactory();
  private final MDCAdapter mdc = new NOPMDCAdapter();

  /** Where log lines go. */
  public interface Sink {
    boolean wants(boolean own, Level level);

    void log(String logger, boolean own, Level level, String message, @Nullable Throwable cause);
  }

  /** Until this is called, nothing is logged. */
  public static void sendTo(Sink next) {
    sink = next;
  }

  static @Nullable Sink sink() {
    return sink;
  }

  @Override
  public ILoggerFactory getLoggerFactory() {
    return SinkLogger::new;
  }

  @Override
  public IMarkerFactory getMarkerFactory() {
    return markers;
  }

  @Override
  public MDCAdapter getMDCAdapter() {
    return mdc;
  }

  @Override
  public String getRequestedApiVersion() {
    return "2.0.99";
  }

  @Override
  public void initialize() {}
}
