package io.shardkeep.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.awaitility.Awaitility;

/** The command line in a JVM of its own, on the test class path. Closing kills it. */
public final class ShardkeepProcess implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofMinutes(3);

  private final Path directory;
  private final Process process;

  private ShardkeepProcess(
      List<String> jvmOptions, Map<String, String> environment, List<String> args) {
    try {
      directory = Files.createTempDirectory("shardkeep-process");
      List<String> command = new ArrayList<>();
      command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
      // Tests are short, so a quick start counts for more than peak speed.
      command.addAll(
          List.of(
              "-Xmx512m",
              "-XX:+UseSerialGC",
              "-XX:TieredStopAtLevel=1",
              "-Djava.io.tmpdir=" + directory));
      command.addAll(jvmOptions);
      command.addAll(List.of("-cp", System.getProperty("java.class.path"), Main.class.getName()));
      command.addAll(args);
      ProcessBuilder builder =
          new ProcessBuilder(command)
              .redirectOutput(directory.resolve("out").toFile())
              .redirectError(directory.resolve("err").toFile());
      builder.environment().putAll(environment);
      process = builder.start();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static ShardkeepProcess start(String... args) {
    return start(List.of(), Map.of(), List.of(args));
  }

  /** The JVM options follow the defaults, and so override them. */
  public static ShardkeepProcess start(
      List<String> jvmOptions, Map<String, String> environment, List<String> args) {
    return new ShardkeepProcess(jvmOptions, environment, args);
  }

  public String out() {
    return read("out");
  }

  public String err() {
    return read("err");
  }

  public boolean isAlive() {
    return process.isAlive();
  }

  public long pid() {
    return process.pid();
  }

  /** Waits until either stream has this text. Fails at once if the process ends without it. */
  public ShardkeepProcess awaitOutput(String text) {
    Awaitility.await().atMost(PATIENCE).until(() -> !isAlive() || (out() + err()).contains(text));
    assertThat(out() + err()).contains(text);
    return this;
  }

  public int awaitExit() {
    return awaitExit(PATIENCE);
  }

  public int awaitExit(Duration patience) {
    process.onExit().completeOnTimeout(process, patience.toMillis(), TimeUnit.MILLISECONDS).join();
    assertThat(isAlive()).as("still running after %s: %s", patience, err()).isFalse();
    return process.exitValue();
  }

  /** Sends SIGTERM, and returns the exit code. */
  public int terminate() {
    process.destroy();
    return awaitExit();
  }

  /** Sends SIGKILL, and waits for the end. */
  public void kill() {
    process.destroyForcibly().onExit().join();
  }

  /** Sends a signal such as STOP or CONT. */
  public void signal(String name) {
    try {
      Process kill =
          new ProcessBuilder("sh", "-c", "kill -s \"$0\" \"$1\"", name, String.valueOf(pid()))
              .start();
      assertThat(kill.onExit().join().exitValue()).as("kill -s %s", name).isZero();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private String read(String stream) {
    try {
      return new String(Files.readAllBytes(directory.resolve(stream)), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() {
    kill();
    if (Files.exists(directory)) {
      try (Stream<Path> files = Files.walk(directory)) {
        files.sorted(Comparator.reverseOrder()).map(Path::toFile).forEach(File::delete);
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }
}
