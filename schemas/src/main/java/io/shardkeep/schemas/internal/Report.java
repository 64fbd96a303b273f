package io.shardkeep.schemas.internal;

import java.util.List;
import java.util.Map;

/** A passing note from a running process. No reader needs it. */
public record Report(
    String kind, String instance, long time, Map<String, String> values, List<String> problems)
    implements Entry {
  public static final String ARCHIVER = "archiver";
  public static final String VERIFY = "verify";

  @Override
  public String key() {
    return "report/" + kind + "/" + instance;
  }
}
