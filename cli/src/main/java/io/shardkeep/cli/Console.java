package io.shardkeep.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.shardkeep.Progress;
import io.shardkeep.schemas.ShardkeepException;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/** Results on standard output and all else on standard error, in UTF-8 and free of escapes. */
final class Console {
  private static final String ERASE_LINE = "\r\033[K";

  private final StandardOutput out;
  private final OutputStream err;
  private final boolean terminal;
  private volatile boolean json;
  private volatile boolean traces;
  private boolean barShown;
  private boolean answered;

  Console(OutputStream out, OutputStream err, boolean terminal) {
    this.out = new StandardOutput(out);
    this.err = err;
    this.terminal = terminal;
  }

  void useJson(boolean on) {
    json = on;
  }

  void showTraces(boolean on) {
    traces = on;
  }

  boolean isTerminal() {
    return terminal;
  }

  StandardOutput out() {
    return out;
  }

  Progress progress() {
    return new ProgressBar(this, System::nanoTime);
  }

  /** Prints a command's one result, in the form that the user chose. */
  synchronized void result(Json object, Page page) {
    answered = true;
    print(json ? object + "\n" : page.toString());
  }

  /** Tells of a step on the way to the result. JSON keeps standard output to itself. */
  synchronized void narrate(Page page) {
    if (json) {
      eraseBar();
      writeError(page.toString());
    } else {
      print(page.toString());
    }
  }

  /** Prints the program's own text as it is. */
  synchronized void print(String text) {
    eraseBar();
    out.print(text);
  }

  synchronized void note(String line) {
    eraseBar();
    writeError(Words.printable(line) + "\n");
  }

  synchronized void bar(String line) {
    writeError(ERASE_LINE + Words.printable(line));
    barShown = true;
  }

  synchronized void eraseBar() {
    if (barShown) {
      writeError(ERASE_LINE);
      barShown = false;
    }
  }

  synchronized int fail(int code, String message, Throwable cause) {
    note("Error: " + message);
    trace(cause);
    if (json && !answered) {
      try {
        print(new Json().put("error", message).put("exitCode", code) + "\n");
      } catch (ShardkeepException e) {
        trace(e);
      }
    }
    return code;
  }

  synchronized void trace(Throwable failure) {
    if (!traces) {
      return;
    }
    List<Throwable> chain =
        Stream.iterate(failure, Objects::nonNull, Throwable::getCause).limit(10).toList();
    // Kafka's JAAS parser quotes the words that it trips on, and wrappers repeat its message.
    boolean secret =
        chain.stream()
            .flatMap(link -> Arrays.stream(link.getStackTrace()))
            .anyMatch(frame -> frame.getClassName().contains(".Jaas"));
    for (Throwable link : chain) {
      note("Caused by: " + (secret ? link.getClass().getName() : link.toString()));
      Arrays.stream(link.getStackTrace()).forEach(frame -> note("    at " + frame));
    }
  }

  private void writeError(String text) {
    try {
      err.write(text.getBytes(UTF_8));
      err.flush();
    } catch (IOException e) {
      // There is nowhere left to say so, and a lost log must not stop a backup.
    }
  }
}
