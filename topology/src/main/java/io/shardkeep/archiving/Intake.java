package io.shardkeep.archiving;

import io.shardkeep.internal.Deadline;
import io.shardkeep.internal.stripe.Stripe;
import io.shardkeep.schemas.internal.Manifest;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRebalanceListener;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.InterruptException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One stream thread's side of the consumer. It hands runs to Streams, takes them back in the batch
 * step, and seals the open stripe by size, by age and before each commit.
 *
 * <p>Streams may drop queued records when tasks move. No more is fetched until every run has come
 * back, and a rebalance starts a new era, so a dropped run is always fetched again.
 */
final class Intake {
  private static final Logger LOG = LoggerFactory.getLogger(Intake.class);
  private static final Duration COMMIT_WAIT = Duration.ofSeconds(20);
  private static final Duration RUNS_RETURN = Duration.ofSeconds(10);

  private final Pipeline pipeline;
  private final Consumer<byte[], ByteBuffer> consumer;
  private final StartFinder starts;
  private final SourceReader reader;
  private final OpenStripe stripe = new OpenStripe();
  private final Set<TopicPartition> pausedByStreams = new HashSet<>();
  private final Map<Long, Fetched> runsOut = new HashMap<>();
  private Future<?> lastWrite = CompletableFuture.completedFuture(true);
  private Deadline runsDue = Deadline.now();
  private long nextTicket;
  private volatile boolean leads;

  Intake(Pipeline pipeline, Consumer<byte[], ByteBuffer> consumer, PollLimit limit) {
    this.pipeline = pipeline;
    this.consumer = consumer;
    starts = new StartFinder(pipeline.source(), pipeline.frontiers());
    reader = new SourceReader(pipeline, consumer, limit, starts);
  }

  /** Whether this thread has partition 0 of the topics, which one thread in the group does. */
  boolean leads() {
    return leads;
  }

  Set<TopicPartition> paused() {
    return pausedByStreams;
  }

  ConsumerRecords<byte[], byte[]> poll(Duration timeout) {
    pipeline.intakes().putIfAbsent(Thread.currentThread(), this);
    if (!runsOut.isEmpty() && runsDue.passed()) {
      rewind();
    }
    if (runsOut.isEmpty() && reader.stopper().isPresent()) {
      flush();
      pipeline.fail(reader.stopper().get());
    }
    if (stripe.isOlderThan(pipeline.settings().flushInterval().multipliedBy(3).dividedBy(4))) {
      seal();
    }
    Set<TopicPartition> wanted = new HashSet<>();
    boolean reading = runsOut.isEmpty() && reader.stopper().isEmpty() && hasRoom(timeout);
    if (reading) {
      wanted.addAll(consumer.assignment());
      wanted.removeAll(pausedByStreams);
    }
    List<Fetched> runs =
        reader.read(wanted, reading || reader.stopper().isPresent() ? timeout : Duration.ZERO);
    if (runs.isEmpty() && reading && pipeline.hurried().get() > 0) {
      seal();
    }
    return handOver(runs);
  }

  /** When open stripes alone fill the budget, only sealing them makes room. */
  private boolean hasRoom(Duration timeout) {
    if (lastWrite.isDone() && !pipeline.budget().awaitRoom(Duration.ZERO)) {
      seal();
    }
    return pipeline.budget().awaitRoom(timeout);
  }

  private ConsumerRecords<byte[], byte[]> handOver(List<Fetched> runs) {
    Map<TopicPartition, List<ConsumerRecord<byte[], byte[]>>> records = new HashMap<>();
    Map<TopicPartition, OffsetAndMetadata> next = new HashMap<>();
    for (Fetched run : runs) {
      records
          .computeIfAbsent(run.partition(), key -> new ArrayList<>())
          .add(run.toRecord(nextTicket));
      next.put(run.partition(), new OffsetAndMetadata(run.segment().endOffset()));
      runsOut.put(nextTicket++, run);
    }
    if (!runs.isEmpty()) {
      runsDue = Deadline.in(RUNS_RETURN);
    }
    return new ConsumerRecords<>(records, next);
  }

  /** The batch step: adds a run to the open stripe, and returns the stripe if that fills it. */
  Optional<Stripe> batch(byte[] ticket) {
    Fetched run = runsOut.remove(ByteBuffer.wrap(ticket).getLong());
    if (run == null || run.era() != reader.era()) {
      return Optional.empty();
    }

    pipeline.budget().take(run.segment().length());
    stripe.add(run);
    starts.batched(run);
    return stripe.isFull(pipeline.settings().stripeBytes())
        ? Optional.of(stripe.seal())
        : Optional.empty();
  }

  Future<Manifest> track(Future<Manifest> write) {
    lastWrite = write;
    return write;
  }

  private void seal() {
    if (!stripe.isEmpty()) {
      lastWrite = pipeline.archive(stripe.seal());
    }
  }

  /** Seals, and waits for the commit unless it is known to be held up. */
  private void flush() {
    seal();
    try {
      if (pipeline.writeProblem().isEmpty()) {
        lastWrite.get(COMMIT_WAIT.toMillis(), TimeUnit.MILLISECONDS);
      }
    } catch (ExecutionException | TimeoutException e) {
      LOG.debug("The open stripe is not committed yet", e);
    } catch (InterruptedException e) {
      throw new InterruptException(e);
    }
  }

  /**
   * Commits what the catalog holds, whatever Streams asked for. Lag monitors read these offsets.
   */
  void commit() {
    flush();
    Map<TopicPartition, OffsetAndMetadata> offsets = reader.committedPositions();
    offsets.keySet().retainAll(consumer.assignment());
    consumer.commitAsync(
        offsets, (sent, failure) -> LOG.debug("Committed the group's offsets", failure));
  }

  void rewind() {
    reader.rewind();
    runsOut.clear();
  }

  ConsumerRebalanceListener around(ConsumerRebalanceListener streams) {
    return new ConsumerRebalanceListener() {
      @Override
      public void onPartitionsAssigned(Collection<TopicPartition> partitions) {
        // Any position keeps the consumer from asking the group for one; these stay paused.
        partitions.forEach(partition -> consumer.seek(partition, 0));
        rewind();
        leads = consumer.assignment().stream().anyMatch(partition -> partition.partition() == 0);
        streams.onPartitionsAssigned(partitions);
      }

      @Override
      public void onPartitionsRevoked(Collection<TopicPartition> partitions) {
        flush();
        streams.onPartitionsRevoked(partitions);
        letGo(partitions);
      }

      @Override
      public void onPartitionsLost(Collection<TopicPartition> partitions) {
        seal();
        streams.onPartitionsLost(partitions);
        letGo(partitions);
      }
    };
  }

  private void letGo(Collection<TopicPartition> partitions) {
    partitions.forEach(pausedByStreams::remove);
    leads = false;
    rewind();
  }

  void close() {
    flush();
    pipeline.intakes().values().remove(this);
  }
}
