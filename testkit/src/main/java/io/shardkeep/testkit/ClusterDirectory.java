package io.shardkeep.testkit;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.apache.kafka.common.Uuid;
import org.jspecify.annotations.Nullable;

/** The files of a cluster: one directory per node, and the id that ties them together. */
record ClusterDirectory(Path root, boolean kept, String clusterId) {

  static ClusterDirectory open(@Nullable Path kept, int brokers) {
    try {
      Path root =
          kept == null
              ? Files.createTempDirectory("shardkeep-cluster-")
              : Files.createDirectories(kept.toAbsolutePath());
      Path idFile = root.resolve("cluster-id");
      if (!Files.exists(idFile)) {
        Files.writeString(idFile, Uuid.randomUuid() + "\n");
      }
      var directory = new ClusterDirectory(root, kept != null, Files.readString(idFile).strip());
      if (Files.exists(directory.broker(brokers))) {
        throw new IllegalArgumentException(
            root
                + " holds a cluster of more than "
                + brokers
                + " brokers; start them all or choose another directory.");
      }
      return directory;
    } catch (IOException e) {
      throw new UncheckedIOException(
          "Cannot keep a cluster in " + kept + " (" + e + "); choose a writable directory.", e);
    }
  }

  Path controller() {
    return root.resolve("controller");
  }

  Path broker(int id) {
    return root.resolve("broker-" + id);
  }

  /** Keeps the directory's id, without which the controller holds its partitions offline. */
  void erase(int id) {
    for (Path entry : list(broker(id))) {
      if (!entry.endsWith(NodeStorage.IDENTITY_FILE)) {
        delete(entry);
      }
    }
  }

  /** The entries in name order; none if there is no such directory. */
  static List<Path> list(Path directory) {
    String[] names = directory.toFile().list();
    return names == null
        ? List.of()
        : Arrays.stream(names).sorted().map(directory::resolve).toList();
  }

  static void delete(Path tree) {
    try (Stream<Path> paths = Files.walk(tree)) {
      for (Path path : paths.sorted(Comparator.reverseOrder()).toList()) {
        Files.deleteIfExists(path);
      }
    } catch (IOException e) {
      throw new UncheckedIOException("Cannot delete " + tree + ".", e);
    }
  }
}
