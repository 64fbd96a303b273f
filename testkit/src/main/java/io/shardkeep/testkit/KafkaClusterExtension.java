package io.shardkeep.testkit;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.ParameterContext;
import org.junit.jupiter.api.extension.ParameterResolver;
import org.junit.jupiter.api.extension.TestInstancePostProcessor;
import org.junit.platform.commons.support.AnnotationSupport;

/** Starts, shares, injects and mends the clusters that {@link KafkaCluster} asks for. */
final class KafkaClusterExtension
    implements BeforeAllCallback, TestInstancePostProcessor, ParameterResolver, AfterEachCallback {
  private static final ExtensionContext.Namespace CLUSTERS =
      ExtensionContext.Namespace.create(KafkaClusterExtension.class);

  @Override
  public void beforeAll(ExtensionContext context) throws IllegalAccessException {
    inject(context.getRequiredTestClass(), null, cluster(context));
  }

  @Override
  public void postProcessTestInstance(Object test, ExtensionContext context)
      throws IllegalAccessException {
    inject(test.getClass(), test, cluster(context));
  }

  @Override
  public boolean supportsParameter(ParameterContext parameter, ExtensionContext context) {
    return parameter.getParameter().getType() == EmbeddedCluster.class;
  }

  @Override
  public Object resolveParameter(ParameterContext parameter, ExtensionContext context) {
    return cluster(context);
  }

  @Override
  public void afterEach(ExtensionContext context) {
    cluster(context).recover();
  }

  private static void inject(Class<?> type, @Nullable Object test, EmbeddedCluster cluster)
      throws IllegalAccessException {
    for (Class<?> owner = type; owner != null; owner = owner.getSuperclass()) {
      for (Field field : owner.getDeclaredFields()) {
        if (field.getType() == EmbeddedCluster.class
            && Modifier.isStatic(field.getModifiers()) == (test == null)) {
          field.setAccessible(true);
          if (field.get(test) == null) {
            field.set(test, cluster);
          }
        }
      }
    }
  }

  // JUnit 5 lacks computeIfAbsent, which replaces this method in JUnit 6.
  @SuppressWarnings("deprecation")
  private static EmbeddedCluster cluster(ExtensionContext context) {
    // Annotations are equal when their values are. The root store closes its values at the end.
    return requireNonNull(
        context
            .getRoot()
            .getStore(CLUSTERS)
            .getOrComputeIfAbsent(
                settings(context), KafkaClusterExtension::start, EmbeddedCluster.class));
  }

  private static KafkaCluster settings(ExtensionContext context) {
    return AnnotationSupport.findAnnotation(context.getTestClass(), KafkaCluster.class)
        .orElseGet(() -> settings(context.getParent().orElseThrow()));
  }

  private static EmbeddedCluster start(KafkaCluster settings) {
    var builder = EmbeddedCluster.builder().brokers(settings.brokers()).racks(settings.racks());
    for (String property : settings.config()) {
      String[] pair = property.split("=", 2);
      if (pair.length < 2) {
        throw new IllegalArgumentException(
            "@KafkaCluster config " + property + " is not key=value.");
      }
      builder.config(pair[0], pair[1]);
    }
    return (settings.freezable() ? builder.freezable() : builder).start();
  }
}
