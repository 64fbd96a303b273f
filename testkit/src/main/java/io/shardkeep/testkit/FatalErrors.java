package io.shardkeep.testkit;

import kafka.server.FaultHandlerFactory;
import org.apache.kafka.common.utils.internals.Exit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Turns what would end a Kafka process into the end of one node, so that the JVM lives on. */
final class FatalErrors {
  private static final Logger LOG = LoggerFactory.getLogger(FatalErrors.class);

  /** Kafka's exit hook is global. A node's threads are known by descent from its first thread. */
  private static final InheritableThreadLocal<Runnable> STOP_NODE = new InheritableThreadLocal<>();

  static {
    Exit.setExitProcedure((status, message) -> exit(message, () -> System.exit(status)));
    Exit.setHaltProcedure(
        (status, message) -> exit(message, () -> Runtime.getRuntime().halt(status)));
  }

  private FatalErrors() {}

  /** Makes a fatal error in this thread, or in any that it starts, run {@code stopNode}. */
  static void confineTo(Runnable stopNode) {
    STOP_NODE.set(stopNode);
  }

  static FaultHandlerFactory handlers(Runnable stopNode) {
    return (name, fatal, action) ->
        (message, cause) -> {
          LOG.debug("Kafka fault in {}: {}", name, message, cause);
          action.run();
          if (fatal) {
            stopNode.run();
          }
          return new IllegalStateException(name + ": " + message, cause);
        };
  }

  private static void exit(@Nullable String message, Runnable exitJvm) {
    Runnable stopNode = STOP_NODE.get();
    if (stopNode == null) {
      exitJvm.run();
      return;
    }
    stopNode.run();
    throw new IllegalStateException("An embedded Kafka node met a fatal error: " + message);
  }
}
