package io.shardkeep.internal.stripe;

import com.code_intelligence.jazzer.Jazzer;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Runs Jazzer on one {@link FuzzTarget}. The heap is small, so a believed length fails the run. */
public final class Fuzzer {
  private static FuzzTarget target;

  private Fuzzer() {}

  public static void fuzzerInitialize(String[] args) {
    target = FuzzTarget.valueOf(args[0]);
  }

  public static void fuzzerTestOneInput(byte[] input) {
    FuzzTarget.refusing(() -> target.read(input));
  }

  /** Arguments: a directory for corpus and findings, seconds for each target, then any targets. */
  public static void main(String[] args) throws IOException, InterruptedException {
    List<FuzzTarget> targets =
        args.length == 2
            ? List.of(FuzzTarget.values())
            : Stream.of(args)
                .skip(2)
                .map(name -> FuzzTarget.valueOf(name.toUpperCase(Locale.ROOT)))
                .toList();
    for (FuzzTarget each : targets) {
      int exit =
          prepare(each, Path.of(args[0]), "-max_total_time=" + args[1])
              .inheritIO()
              .start()
              .waitFor();
      if (exit != 0) {
        System.exit(exit);
      }
    }
  }

  static ProcessBuilder prepare(FuzzTarget chosen, Path directory, String... limits)
      throws IOException {
    Path corpus = Files.createDirectories(directory.toAbsolutePath().resolve(chosen.name()));
    for (byte[] seed : chosen.seeds()) {
      Files.write(corpus.resolve("seed-" + UUID.nameUUIDFromBytes(seed)), seed);
    }
    List<String> command =
        new ArrayList<>(
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx192m",
                "-XX:+UseSerialGC",
                "-XX:TieredStopAtLevel=1",
                "-cp",
                classPath(),
                Jazzer.class.getName(),
                "--target_class=" + Fuzzer.class.getName(),
                "--target_args=" + chosen,
                "--instrumentation_includes=io.shardkeep.schemas.**:io.shardkeep.internal.**",
                "--custom_hook_includes=io.shardkeep.**",
                "--reproducer_path=" + corpus.getParent(),
                "-artifact_prefix=" + corpus + "-",
                "-timeout=30",
                corpus.toString()));
    command.addAll(List.of(limits));
    return new ProcessBuilder(command);
  }

  /** Jazzer reads every class on the path when it starts, so the brokers are left out. */
  private static String classPath() {
    Pattern needed =
        Pattern.compile(
            "(shardkeep|jazzer|avro|jackson|slf4j-api|assertj|kafka-clients|zstd|lz4|commons-compress).*");
    return Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
        .filter(
            entry ->
                new File(entry).isDirectory()
                    || needed.matcher(new File(entry).getName()).matches())
        .collect(Collectors.joining(File.pathSeparator));
  }
}
