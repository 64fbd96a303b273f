package io.shardkeep.internal.stripe;

import io.shardkeep.internal.Deadline;
import io.shardkeep.schemas.internal.Home;
import io.shardkeep.storage.internal.Condition;
import java.time.Duration;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A circuit breaker per home, so that a dead volume costs one pause and not one per stripe. */
final class ChunkGates {
  private static final Logger LOG = LoggerFactory.getLogger(ChunkGates.class);
  private static final Duration FIRST_REST = Duration.ofSeconds(3);
  private static final Duration LONGEST_REST = Duration.ofMinutes(2);

  private final Map<Home, Gate> gates = new HashMap<>();

  private static final class Gate {
    boolean online;
    boolean doubted = true;
    Duration rest = FIRST_REST;
    Deadline rested = Deadline.now();
  }

  /** One slow answer on a busy machine is not worth a degraded stripe; two in a row are. */
  synchronized void probed(Home home, Condition condition) {
    Gate gate = gate(home);
    boolean online = condition.state() == Condition.State.ONLINE;
    if (online || gate.doubted || condition.state() == Condition.State.GONE) {
      if (gate.online && !online) {
        LOG.warn("Skipping {}: {}", home.name(), condition.detail());
      }
      gate.online = online;
    }
    gate.doubted = !online;
  }

  synchronized void failed(Home home, Throwable cause) {
    Gate gate = gate(home);
    if (gate.rested.passed()) {
      LOG.warn("Skipping {} for now: {}", home.name(), cause.getMessage());
      gate.rested = Deadline.in(gate.rest);
      gate.rest = Collections.min(List.of(gate.rest.multipliedBy(2), LONGEST_REST));
    }
    gate.online = false;
    gate.doubted = true;
  }

  synchronized void succeeded(Home home) {
    gate(home).rest = FIRST_REST;
  }

  /** The homes to write to. Those that failed lately rest, unless the quorum needs them. */
  synchronized List<Home> open(List<Home> homes, int quorum) {
    List<Home> online = homes.stream().filter(home -> gate(home).online).toList();
    List<Home> rested = online.stream().filter(home -> gate(home).rested.passed()).toList();
    return rested.size() >= quorum ? rested : online;
  }

  private Gate gate(Home home) {
    return gates.computeIfAbsent(home, key -> new Gate());
  }
}
