package io.shardkeep.internal;

import java.util.Optional;
import java.util.function.Function;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.api.ProcessorSupplier;
import org.apache.kafka.streams.processor.api.Record;

/** A Streams processor that keeps nothing itself: it forwards what a function makes of a record. */
public final class Step<I, O> extends ContextualProcessor<byte[], I, byte[], O> {
  private final Function<I, Optional<O>> work;

  private Step(Function<I, Optional<O>> work) {
    this.work = work;
  }

  public static <I, O> ProcessorSupplier<byte[], I, byte[], O> of(Function<I, Optional<O>> work) {
    return () -> new Step<>(work);
  }

  public static <I, O> ProcessorSupplier<byte[], I, byte[], O> map(Function<I, O> work) {
    return of(value -> Optional.of(work.apply(value)));
  }

  @Override
  public void process(Record<byte[], I> record) {
    work.apply(record.value()).ifPresent(result -> context().forward(record.withValue(result)));
  }
}
