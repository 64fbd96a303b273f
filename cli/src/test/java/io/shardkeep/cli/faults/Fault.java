package io.shardkeep.cli.faults;

import io.shardkeep.codec.CodeShape;
import io.shardkeep.internal.stripe.StripeWriter;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/**
 * One step of a fault run.
 *
 * @param target a process, or a chunk
 * @param dice decides whatever is left open, such as which symbol to corrupt
 * @param pauseMillis the wait before it
 */
record Fault(Kind kind, int target, int dice, int pauseMillis) {
  static final int PROCESSES = 3;
  static final int MAX_OUTAGES = 2;

  enum Kind {
    KILL,
    SUSPEND,
    STOP_BROKER,
    FREEZE_BROKER,
    WIPE_BROKER,
    DELETE_CHUNK_TOPIC,
    LOSE_TAIL,
    CORRUPT,
    DELETE_CATALOG
  }

  /**
   * Faults that overlap; the archive must heal before the next round. A stripe may be committed
   * with only a write quorum of chunks, so a round destroys no more than the quorum has above k.
   */
  static List<Fault> round(Random random, CodeShape shape) {
    List<Integer> chunks = new ArrayList<>(IntStream.range(0, shape.n()).boxed().toList());
    Collections.shuffle(chunks, random);
    List<Fault> faults = new ArrayList<>();
    for (int i = shape.k(); i < StripeWriter.defaultQuorum(shape); i++) {
      faults.add(
          any(
              random,
              chunks.remove(0),
              Kind.WIPE_BROKER,
              Kind.DELETE_CHUNK_TOPIC,
              Kind.LOSE_TAIL,
              Kind.CORRUPT));
    }
    for (int i = 1 + random.nextInt(MAX_OUTAGES); i > 0; i--) {
      faults.add(any(random, chunks.remove(0), Kind.STOP_BROKER, Kind.FREEZE_BROKER));
    }
    for (int process = 0; process < PROCESSES; process++) {
      faults.add(any(random, process, Kind.KILL, Kind.SUSPEND));
    }
    Collections.shuffle(faults, random);
    if (random.nextInt(5) == 0) {
      faults.add(any(random, 0, Kind.DELETE_CATALOG));
    }
    return faults;
  }

  private static Fault any(Random random, int target, Kind... kinds) {
    return new Fault(
        kinds[random.nextInt(kinds.length)],
        target,
        random.nextInt(1 << 30),
        random.nextInt(1_200));
  }
}
