package io.shardkeep.schemas.internal;

import io.shardkeep.schemas.ShardkeepException;

/** Stored bytes that are not what the format allows. */
public class DamagedDataException extends ShardkeepException {
  private static final long serialVersionUID = 1L;

  public DamagedDataException(String message) {
    super(message);
  }

  public DamagedDataException(String message, Throwable cause) {
    super(message, cause);
  }
}
