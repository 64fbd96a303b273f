package io.shardkeep.archiving;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Pattern;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRebalanceListener;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.streams.KafkaClientSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Gives Streams a main consumer whose reading, positions and commits are an {@link Intake}'s. All
 * else, group membership above all, goes straight to Kafka's consumer.
 */
final class SourceClients implements KafkaClientSupplier {
  private final Pipeline pipeline;

  SourceClients(Pipeline pipeline) {
    this.pipeline = pipeline;
  }

  @Override
  @SuppressWarnings("unchecked") // Only poll exposes the value type, and the intake answers poll.
  public Consumer<byte[], byte[]> getConsumer(Map<String, Object> config) {
    Map<String, Object> own = new HashMap<>(config);
    own.put(ConsumerConfig.AUTO_OFFSET_RESET_CONFIG, "none");
    PollLimit limit = new PollLimit();
    Consumer<byte[], ByteBuffer> consumer =
        new KafkaConsumer<>(own, new ByteArrayDeserializer(), limit);
    Intake intake = new Intake(pipeline, consumer, limit);
    return (Consumer<byte[], byte[]>)
        Proxy.newProxyInstance(
            Consumer.class.getClassLoader(),
            new Class<?>[] {Consumer.class},
            (proxy, method, args) -> invoke(intake, consumer, method, args));
  }

  @SuppressWarnings("unchecked") // The casts follow the signatures of Consumer.
  private static @Nullable Object invoke(
      Intake intake, Consumer<byte[], ByteBuffer> consumer, Method method, Object[] args)
      throws Throwable {
    switch (method.getName()) {
      case "poll" -> {
        return intake.poll((Duration) args[0]);
      }
      case "subscribe" ->
          consumer.subscribe((Pattern) args[0], intake.around((ConsumerRebalanceListener) args[1]));
      case "pause" -> intake.paused().addAll((Collection<TopicPartition>) args[0]);
      case "resume" -> ((Collection<TopicPartition>) args[0]).forEach(intake.paused()::remove);
      case "seek", "seekToBeginning", "seekToEnd" -> intake.rewind();
      case "commitSync" -> intake.commit();
      default -> {
        if (method.getName().equals("close")) {
          intake.close();
        }
        try {
          return method.invoke(consumer, args);
        } catch (InvocationTargetException e) {
          throw requireNonNull(e.getCause());
        }
      }
    }
    return null;
  }

  @Override
  public Admin getAdmin(Map<String, Object> config) {
    return Admin.create(config);
  }

  @Override
  public Producer<byte[], byte[]> getProducer(Map<String, Object> config) {
    return new KafkaProducer<>(config, new ByteArraySerializer(), new ByteArraySerializer());
  }

  @Override
  public Consumer<byte[], byte[]> getRestoreConsumer(Map<String, Object> config) {
    return new KafkaConsumer<>(config, new ByteArrayDeserializer(), new ByteArrayDeserializer());
  }

  @Override
  public Consumer<byte[], byte[]> getGlobalConsumer(Map<String, Object> config) {
    return getRestoreConsumer(config);
  }
}
