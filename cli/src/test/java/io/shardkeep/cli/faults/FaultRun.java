package io.shardkeep.cli.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.shardkeep.codec.CodeShape;
import io.shardkeep.internal.Deadline;
import io.shardkeep.internal.Threads;
import io.shardkeep.storage.internal.StoreException;
import io.shardkeep.storage.internal.catalog.CatalogTopics;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import org.apache.kafka.common.TopicPartition;
import picocli.CommandLine;
import picocli.CommandLine.Option;

/** Breaks a running archive by a seeded schedule, then holds a restore against the ledger. */
public final class FaultRun implements Callable<Integer> {
  private static final Duration HEALING = Duration.ofMinutes(4);

  @Option(names = "--seed", description = "Decides the faults and the records. Default: 1.")
  long seed = 1;

  @Option(names = "--faults", description = "At least this many. Default: 50.")
  int faults = 50;

  @Option(names = "--code", description = "N,K,ALPHA. Default: 14,10,4.")
  String code = "14,10,4";

  @Option(names = "--exceed", description = "Delete n-k+1 chunk topics at the end, to see it fail.")
  boolean exceed;

  @Option(names = "--logs", description = "Where the processes' logs go.")
  Path logs = Path.of("target", "faults");

  private final Map<Fault.Kind, Integer> counts = new EnumMap<>(Fault.Kind.class);
  private final long start = System.nanoTime();
  private int done;

  public static void main(String[] args) {
    Runtime.getRuntime()
        .addShutdownHook(
            new Thread(
                () -> ProcessHandle.current().children().forEach(ProcessHandle::destroyForcibly)));
    System.exit(new CommandLine(new FaultRun()).execute(args));
  }

  @Override
  public Integer call() throws IOException {
    CodeShape shape = CodeShape.parse(code);
    Random random = new Random(seed);
    Path own = Files.createTempDirectory(Files.createDirectories(logs), "seed-" + seed + "-");
    say("Seed " + seed + ", code " + shape + ", logs in " + own);
    try (Scene scene = new Scene(shape, seed, own)) {
      await().atMost(HEALING).until(() -> scene.traffic.ledger().size() > 0);
      Inspector.View view = heal(scene, List.of());
      while (done < faults) {
        Saboteur saboteur = new Saboteur(scene.cluster, view);
        Fault.round(random, shape).forEach(fault -> strike(scene, saboteur, fault));
        endOutages(scene);
        view = heal(scene, saboteur.corrupted());
      }
      scene.traffic.finish();
      view = heal(scene, List.of());
      scene.stopWorkers();
      // The restore has to do without as many data chunks as the code can spare.
      view.state().currentHomes().stream()
          .limit(shape.parity() + (exceed ? 1L : 0L))
          .forEach(home -> scene.cluster.deleteTopic(home.name()));
      return compare(scene);
    }
  }

  private void strike(Scene scene, Saboteur saboteur, Fault fault) {
    Threads.pause(Duration.ofMillis(fault.pauseMillis()));
    String what =
        switch (fault.kind()) {
          case KILL -> {
            Worker worker = scene.workers.get(fault.target());
            worker.supervise(counts.containsKey(Fault.Kind.DELETE_CATALOG));
            worker.killAndStart();
            yield worker.name();
          }
          case SUSPEND -> {
            Worker worker = scene.workers.get(fault.target());
            worker.suspend(Scene.SESSION.multipliedBy(2));
            yield worker.name();
          }
          case DELETE_CATALOG -> {
            // A rebuild sees only the chunks that are up. Suspended processes sleep through it.
            scene.cluster.recover();
            scene.cluster.deleteTopic(CatalogTopics.catalog(Scene.ARCHIVE));
            assertThat(scene.failureOf("catalog", "rebuild")).isEmpty();
            yield "and rebuilt";
          }
          default -> saboteur.strike(fault);
        };
    counts.merge(fault.kind(), 1, Integer::sum);
    say("#" + ++done + " " + fault.kind() + " " + what);
  }

  private static void endOutages(Scene scene) {
    Threads.pause(Duration.ofSeconds(2));
    scene.workers.forEach(Worker::resume);
    scene.cluster.recover();
  }

  /** Waits until the archive has caught up and calls itself whole, and checks that claim. */
  private Inspector.View heal(Scene scene, List<UUID> corrupted) {
    Map<TopicPartition, Long> ends = scene.traffic.ledger().ends();
    long now = System.currentTimeMillis();
    Deadline deadline = Deadline.in(HEALING);
    try (Inspector inspector = new Inspector(scene.cluster, Scene.ARCHIVE)) {
      corrupted.forEach(inspector::scrub);
      Inspector.View view = null;
      while (view == null) {
        scene.workers.forEach(
            worker -> worker.supervise(counts.containsKey(Fault.Kind.DELETE_CATALOG)));
        try {
          // A fault that hits a JVM while it starts tests little.
          assertThat(scene.workers).allMatch(Worker::hasStarted);
          view = inspector.requireHealed(ends, done == 0 ? Long.MAX_VALUE : now);
        } catch (AssertionError | StoreException notYet) {
          if (deadline.passed()) {
            throw new AssertionError("The archive did not heal: " + notYet.getMessage(), notYet);
          }
          Threads.pause(Duration.ofSeconds(1));
        }
      }
      assertThat(inspector.untruths(view)).as("symbols that a whole archive lacks").isEmpty();
      say("Whole: " + view.manifests().size() + " stripes, every symbol in place");
      return view;
    }
  }

  private int compare(Scene scene) {
    String renames =
        scene.traffic.topics().stream()
            .map(topic -> topic + "=copy-" + topic)
            .collect(Collectors.joining(","));
    List<String> problems = new ArrayList<>();
    scene.failureOf("restore", "--rename", renames).ifPresent(problems::add);
    problems.addAll(scene.traffic.ledger().differences(scene.source, "copy-"));
    problems.forEach(this::say);
    say(
        problems.isEmpty()
            ? "PASSED: %d faults %s; all %d acknowledged records restored once, in order"
                .formatted(done, counts, scene.traffic.ledger().size())
            : "FAILED");
    return problems.isEmpty() ? 0 : 1;
  }

  private void say(String line) {
    System.out.printf(Locale.ROOT, "%6.1f s  %s%n", (System.nanoTime() - start) / 1e9, line);
  }
}
