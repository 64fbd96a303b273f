package io.shardkeep.schemas.internal;

import io.shardkeep.schemas.ShardkeepException;

/** Sound bytes that a later release wrote. */
public final class UnknownFormatException extends ShardkeepException {
  private static final long serialVersionUID = 1L;

  public UnknownFormatException(String what, Object name) {
    super(
        "The archive uses "
            + what
            + " "
            + name
            + ", which this release cannot read. Upgrade Shardkeep.");
  }
}
