package io.shardkeep.cli.faults;

import io.shardkeep.schemas.internal.Home;
import io.shardkeep.schemas.internal.Manifest;
import io.shardkeep.testkit.EmbeddedCluster;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.UUID;

/** Does one round's damage to the archive's cluster. */
final class Saboteur {
  private final EmbeddedCluster cluster;
  private final Inspector.View view;
  private final List<UUID> corrupted = new ArrayList<>();

  /** The view is of the healed archive before the round. */
  Saboteur(EmbeddedCluster cluster, Inspector.View view) {
    this.cluster = cluster;
    this.view = view;
  }

  List<UUID> corrupted() {
    return corrupted;
  }

  /** Returns what it did. */
  String strike(Fault fault) {
    Home home = view.state().current(fault.target()).orElseThrow();
    int broker = view.brokers().get(fault.target());
    // Repair may have put two chunks on one broker, whose loss would then count twice.
    boolean crowded = Collections.frequency(view.brokers(), broker) > 1;
    Random random = new Random(fault.dice());
    int row = random.nextInt(view.state().description().code().alpha());
    Manifest manifest = view.manifests().get((int) (random.nextDouble() * view.manifests().size()));
    long offset = manifest.chunks().get(home.chunk()).offsets().get(row);
    String symbol = home.name() + " partition " + row + " offset " + offset;
    switch (fault.kind()) {
      case STOP_BROKER -> {
        if (cluster.isRunning(broker)) {
          cluster.stop(broker);
        }
      }
      case FREEZE_BROKER -> cluster.freeze(broker);
      case WIPE_BROKER, LOSE_TAIL, CORRUPT -> {
        if (crowded) {
          cluster.deleteTopic(home.name());
          return home.name() + " is deleted instead, since it shares its broker";
        } else if (fault.kind() == Fault.Kind.WIPE_BROKER) {
          cluster.wipe(broker);
          cluster.restart(broker);
        } else if (fault.kind() == Fault.Kind.LOSE_TAIL) {
          cluster.truncate(home.name(), row, offset);
          return symbol;
        } else {
          corrupt(home.name(), row, offset, random.nextBoolean());
          corrupted.add(manifest.stripe());
          return symbol;
        }
      }
      case DELETE_CHUNK_TOPIC -> cluster.deleteTopic(home.name());
      default -> throw new IllegalArgumentException(fault.toString());
    }
    return home.name() + " on broker " + broker;
  }

  private void corrupt(String topic, int row, long offset, boolean silently) {
    if (silently) {
      cluster.corruptSilently(topic, row, offset);
    } else {
      cluster.corrupt(topic, row, offset);
    }
  }
}
