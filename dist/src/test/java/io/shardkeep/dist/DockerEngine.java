package io.shardkeep.dist;

import static org.junit.jupiter.api.extension.ConditionEvaluationResult.disabled;
import static org.junit.jupiter.api.extension.ConditionEvaluationResult.enabled;

import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.extension.ConditionEvaluationResult;
import org.junit.jupiter.api.extension.ExecutionCondition;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Skips a test where no engine is offered. Left to itself, Testcontainers would search for one. */
final class DockerEngine implements ExecutionCondition {
  private static final Path SOCKET = Path.of("/var/run/docker.sock");

  @Override
  public ConditionEvaluationResult evaluateExecutionCondition(ExtensionContext context) {
    String wish = System.getProperty("containers", "");
    if (wish.equals("skip")) {
      return skip("-Dcontainers=skip was given.");
    }
    if (!System.getenv().getOrDefault("DOCKER_HOST", "").isEmpty() || Files.exists(SOCKET)) {
      return enabled("There is a Docker engine.");
    }
    String reason = "there is no Docker engine at " + SOCKET + ". Start one, or set DOCKER_HOST.";
    if (wish.equals("require")) {
      throw new IllegalStateException("The container test cannot run: " + reason);
    }
    return skip(reason);
  }

  private static ConditionEvaluationResult skip(String reason) {
    System.out.println("Skipping the container test: " + reason);
    return disabled(reason);
  }
}
