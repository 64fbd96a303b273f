package io.shardkeep.benchmarks.pipeline;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.shardkeep.Compression;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;

/** Record values, which are repeated to reach a size. */
record Dataset(String name, List<byte[]> values, Compression compression) {
  /** 64 MiB of distinct values: no stripe or batch sees one twice. */
  static Dataset incompressible() {
    Random random = new Random(1);
    return new Dataset(
        "1 KiB random records",
        Stream.generate(
                () -> {
                  byte[] value = new byte[1024];
                  random.nextBytes(value);
                  return value;
                })
            .limit(65_536)
            .toList(),
        Compression.NONE);
  }

  static Dataset lines(Path file) {
    try (InputStream raw = Files.newInputStream(file);
        BufferedReader in =
            new BufferedReader(
                new InputStreamReader(
                    file.toString().endsWith(".gz") ? new GZIPInputStream(raw) : raw, UTF_8))) {
      return new Dataset(
          String.valueOf(file.getFileName()),
          in.lines().filter(line -> !line.isBlank()).map(line -> line.getBytes(UTF_8)).toList(),
          Compression.ZSTD);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  double meanSize() {
    return values.stream().mapToInt(value -> value.length).average().orElseThrow();
  }

  long recordsIn(long bytes) {
    return (long) Math.ceil(bytes / meanSize());
  }
}
