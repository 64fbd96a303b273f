package io.shardkeep.testkit;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.channels.SocketChannel;
import org.jspecify.annotations.Nullable;

/**
 * A loopback port that stays ours while nothing listens on it. A bound socket that does not listen
 * keeps the system from handing the port out, and refuses connections as a dead broker does.
 */
final class Port implements AutoCloseable {
  static final String HOST = "127.0.0.1";

  private final int number;
  private @Nullable SocketChannel reservation;

  /** Reserves the given port, or any free one for 0. */
  Port(int wanted) {
    try {
      SocketChannel bound = bind(wanted);
      reservation = bound;
      number = bound.socket().getLocalPort();
    } catch (IOException e) {
      throw new IllegalStateException(
          "Port " + wanted + " on " + HOST + " is taken; stop what uses it or choose another port.",
          e);
    }
  }

  private static SocketChannel bind(int port) throws IOException {
    SocketChannel channel = SocketChannel.open();
    try {
      channel.setOption(StandardSocketOptions.SO_REUSEADDR, true);
      return channel.bind(address(port));
    } catch (IOException e) {
      channel.close();
      throw e;
    }
  }

  @SuppressWarnings("AddressSelection") // HOST is a literal address, not a name.
  static InetSocketAddress address(int port) {
    return new InetSocketAddress(HOST, port);
  }

  int number() {
    return number;
  }

  /** Takes the port back after its listener has closed. */
  synchronized void reserve() {
    try {
      if (reservation == null) {
        reservation = bind(number);
      }
    } catch (IOException e) {
      // Not every system binds beside closing connections. The next listener reports a real theft.
    }
  }

  /** Gives the port up: for good, or to a listener that binds it at once. */
  @Override
  public synchronized void close() {
    if (reservation != null) {
      Relay.discard(reservation);
      reservation = null;
    }
  }

  @Override
  public String toString() {
    return HOST + ":" + number;
  }
}
