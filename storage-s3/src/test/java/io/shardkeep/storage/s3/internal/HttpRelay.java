package io.shardkeep.storage.s3.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Stands before a loopback server, records what passes, and can answer in its place. */
public final class HttpRelay implements AutoCloseable {
  private final ServerSocket listener = new ServerSocket(0, 100, InetAddress.getLoopbackAddress());
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final List<String> requests = new CopyOnWriteArrayList<>();
  private final AtomicLong bodyBytes = new AtomicLong();
  private final AtomicInteger faults = new AtomicInteger();
  private final int target;
  private volatile UnaryOperator<String> fault = UnaryOperator.identity();

  public HttpRelay(int target) throws IOException {
    this.target = target;
    threads.execute(this::accept);
  }

  public int port() {
    return listener.getLocalPort();
  }

  /** Each request's method, and its range if it has one. */
  public List<String> requests() {
    return List.copyOf(requests);
  }

  /** The bytes in the bodies of the server's replies. */
  public long bodyBytes() {
    return bodyBytes.get();
  }

  public void reset() {
    requests.clear();
    bodyBytes.set(0);
    faults.set(0);
  }

  /** Replaces the next replies with an S3 error. */
  public void fail(int times, int status, String code) {
    String body = "<Error><Code>" + code + "</Code><Message>injected</Message></Error>";
    alter(
        times,
        reply ->
            "HTTP/1.1 "
                + status
                + " Fault\r\nConnection: close\r\nContent-Length: "
                + body.length()
                + "\r\n\r\n"
                + body);
  }

  /** Rewrites the next replies, whose bytes are given as ISO 8859-1. */
  public void alter(int times, UnaryOperator<String> change) {
    fault = change;
    faults.set(times);
  }

  private void accept() {
    try {
      while (true) {
        Socket client = listener.accept();
        threads.execute(() -> serve(client));
      }
    } catch (IOException closed) {
      threads.shutdownNow();
    }
  }

  /** One request per connection, so that the reply ends where the stream does. */
  private void serve(Socket client) {
    try (client;
        Socket server = new Socket(InetAddress.getLoopbackAddress(), target)) {
      InputStream in = new BufferedInputStream(client.getInputStream());
      StringBuilder head = new StringBuilder();
      while (head.indexOf("\r\n\r\n", Math.max(0, head.length() - 4)) < 0) {
        int next = in.read();
        if (next < 0) {
          return;
        }
        head.append((char) next);
      }
      requests.add(
          (head.substring(0, head.indexOf(" ")) + " " + header(head, "Range").orElse("")).strip());
      if (header(head, "Expect").isPresent()) {
        client.getOutputStream().write("HTTP/1.1 100 Continue\r\n\r\n".getBytes(ISO_8859_1));
      }
      String forwarded =
          head.toString()
              .replaceAll("(?im)^(Expect|Connection):.*\r\n", "")
              .replace("\r\n\r\n", "\r\nConnection: close\r\n\r\n");
      server.getOutputStream().write(forwarded.getBytes(ISO_8859_1));
      server
          .getOutputStream()
          .write(in.readNBytes(Integer.parseInt(header(head, "Content-Length").orElse("0"))));
      String reply = new String(server.getInputStream().readAllBytes(), ISO_8859_1);
      bodyBytes.addAndGet(reply.length() - reply.indexOf("\r\n\r\n") - 4);
      boolean faulty = faults.getAndUpdate(left -> Math.max(0, left - 1)) > 0;
      client.getOutputStream().write((faulty ? fault.apply(reply) : reply).getBytes(ISO_8859_1));
    } catch (IOException e) {
      // The client sees the broken connection, and its test judges the outcome.
    }
  }

  private static Optional<String> header(CharSequence head, String name) {
    Matcher line = Pattern.compile("(?im)^" + name + ": *(.*)$").matcher(head);
    return line.find() ? Optional.of(line.group(1)) : Optional.empty();
  }

  @Override
  public void close() throws IOException {
    listener.close();
  }
}
