package io.shardkeep.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Topics by name or by pattern. */
final class TopicOptions {
  static final String COMMA = "\\s*,\\s*";

  @Option(
      names = "--topics",
      paramLabel = "TOPIC",
      split = COMMA,
      splitSynopsisLabel = ",",
      description = "Topics by name.")
  List<String> names = new ArrayList<>();

  @Option(
      names = "--topics-regex",
      paramLabel = "REGEX",
      description = "Topics whose whole name matches.")
  @Nullable Pattern pattern;

  void requireSome() {
    if (names.isEmpty() && pattern == null) {
      throw new IllegalArgumentException(
          "No topics were chosen. Add --topics A,B or --topics-regex REGEX.");
    }
  }
}
