package io.shardkeep.schemas;

import org.jspecify.annotations.Nullable;

/** A failure whose one-line message names the object, the cause and the remedy. */
public class ShardkeepException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public ShardkeepException(String message) {
    super(message);
  }

  public ShardkeepException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
