package io.shardkeep.testkit;

import java.lang.annotation.ElementType;
import java.lang.annotation.Inherited;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.junit.jupiter.api.extension.ExtendWith;

/**
 * Gives a JUnit test class a running {@link EmbeddedCluster}, in parameters and unset fields of
 * that type. Classes with equal settings share one cluster and its topics, so each test should use
 * names of its own. Stopped and frozen brokers are brought back after each test.
 */
@Target(ElementType.TYPE)
@Retention(RetentionPolicy.RUNTIME)
@Inherited
@ExtendWith(KafkaClusterExtension.class)
public @interface KafkaCluster {
  int brokers() default 1;

  int racks() default 0;

  boolean freezable() default false;

  /** Kafka properties for every node, each as {@code key=value}. */
  String[] config() default {};
}
