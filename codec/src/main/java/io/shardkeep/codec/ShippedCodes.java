package io.shardkeep.codec;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/** The codes whose thetas were searched ahead of time. The tests prove each of them. */
final class ShippedCodes {
  static final List<CodeSpec> ALL = load();

  private ShippedCodes() {}

  static Optional<CodeSpec> find(CodeShape shape) {
    return ALL.stream().filter(spec -> spec.shape().equals(shape)).findFirst();
  }

  static Optional<CodeSpec> find(Layout layout) {
    return ALL.stream()
        .filter(spec -> spec.shape().equals(layout.shape))
        .filter(spec -> spec.base() == layout.base && spec.blocks().equals(layout.blocks))
        .findFirst();
  }

  private static List<CodeSpec> load() {
    try (InputStream in = ShippedCodes.class.getResourceAsStream("shipped-codes.tsv")) {
      return new String(Objects.requireNonNull(in, "shipped-codes.tsv").readAllBytes(), UTF_8)
          .lines()
          .filter(line -> !line.startsWith("#"))
          .map(ShippedCodes::parse)
          .toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static CodeSpec parse(String line) {
    String[] fields = line.split("\t", -1);
    return new CodeSpec(
        CodeShape.parse(fields[0]),
        Integer.parseInt(fields[1]),
        parseBlocks(fields[2]),
        Integer.parseInt(fields[3]),
        Arrays.stream(fields[4].split(" ")).map(Integer::valueOf).toList());
  }

  static List<Block> parseBlocks(String text) {
    return Arrays.stream(text.split(" "))
        .map(block -> block.split(":", -1))
        .map(parts -> new Block(Integer.parseInt(parts[0]), Integer.parseInt(parts[1])))
        .toList();
  }
}
