package io.shardkeep.cli;

import io.shardkeep.cli.internal.LogProvider;
import io.shardkeep.schemas.ShardkeepException;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.ParameterException;

/** The {@code shardkeep} command. */
public final class Main {
  private Main() {}

  /** Runs a command and exits with its code. */
  public static void main(String[] args) {
    Console console =
        new Console(
            new FileOutputStream(FileDescriptor.out),
            new FileOutputStream(FileDescriptor.err),
            // Java cannot tell whether standard error is a terminal; bin/shardkeep can.
            Boolean.getBoolean("shardkeep.terminal"));
    StopSignal stop = new StopSignal();
    stop.listenToSignals();
    JdkLog.install();
    int code = run(args, console, System.getenv(), stop);
    stop.finished(code);
    System.exit(code);
  }

  static int run(String[] args, Console console, Map<String, String> environment, StopSignal stop) {
    // Known before parsing, so that a usage error honours them too.
    console.useJson(List.of(args).contains("--json"));
    console.showTraces(List.of(args).contains("--debug"));
    try {
      Invocation invocation = Invocation.parse(args, environment, console);
      RootCommand root = invocation.root();
      console.useJson(root.json);
      console.showTraces(root.debug);
      LogProvider.sendTo(new LogLines(console, root.verbose, root.debug));
      return invocation.action().run(new Context(console, invocation.config(), stop));
    } catch (ParameterException e) {
      return console.fail(ExitCode.USAGE, UsageErrors.explain(e), e);
    } catch (IllegalArgumentException e) {
      return console.fail(ExitCode.USAGE, String.valueOf(e.getMessage()), e);
    } catch (ShardkeepException e) {
      return console.fail(ExitCode.FAILED, String.valueOf(e.getMessage()), e);
    } catch (OutOfMemoryError e) {
      return console.fail(
          ExitCode.FAILED, "Java ran out of memory. Give it more, as in SHARDKEEP_OPTS=-Xmx2g.", e);
    } catch (RuntimeException | Error e) {
      return console.fail(
          ExitCode.FAILED,
          "Unexpected failure: " + e + ". Run again with --debug to see where.",
          e);
    }
  }
}
