package io.shardkeep.storage.internal;

import io.shardkeep.schemas.ShardkeepException;
import org.jspecify.annotations.Nullable;

/** A store did not do what was asked. The chunk is degraded; the process goes on. */
public final class StoreException extends ShardkeepException {
  private static final long serialVersionUID = 1L;

  public StoreException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
