package io.shardkeep.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.shardkeep.cli.faults.Topics;
import io.shardkeep.testkit.EmbeddedCluster;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.Map;
import java.util.Properties;

/** Writes the files that commands take for a cluster's client properties. */
record ClientFiles(Path directory) {
  /** The file holds the address too. */
  String of(Map<String, Object> config) throws IOException {
    Properties properties = new Properties();
    config.forEach((key, value) -> properties.put(key, value.toString()));
    Path file = Files.createTempFile(directory, "client", ".properties");
    try (Writer out = Files.newBufferedWriter(file)) {
      properties.store(out, null);
    }
    return file.toString();
  }

  /** Everything that the topics hold, as text in which any bytes can be looked for. */
  static String contentOf(EmbeddedCluster cluster, Collection<String> topics) {
    StringBuilder text = new StringBuilder();
    Topics.read(
        cluster,
        topics,
        record ->
            text.append(record.value() == null ? "" : new String(record.value(), ISO_8859_1)));
    return text.toString();
  }
}
