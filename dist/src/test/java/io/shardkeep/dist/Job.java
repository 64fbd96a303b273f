package io.shardkeep.dist;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.github.dockerjava.api.DockerClient;
import java.io.IOException;
import java.util.concurrent.TimeUnit;
import org.testcontainers.containers.GenericContainer;
import org.testcontainers.containers.output.OutputFrame.OutputType;
import org.testcontainers.containers.startupcheck.StartupCheckStrategy;
import org.testcontainers.containers.wait.strategy.AbstractWaitStrategy;

/** A container that has run to its end. */
record Job(String user, int exitCode, String out, String err) {
  static Job run(GenericContainer<?> container) {
    // Testcontainers' own checks take any exit code but 0 for a failure to start.
    container
        .withStartupCheckStrategy(
            new StartupCheckStrategy() {
              @Override
              public StartupStatus checkStartupState(DockerClient docker, String id) {
                return StartupStatus.SUCCESSFUL;
              }
            })
        .waitingFor(
            new AbstractWaitStrategy() {
              @Override
              protected void waitUntilReady() {}
            })
        .start();
    int exitCode =
        container
            .getDockerClient()
            .waitContainerCmd(container.getContainerId())
            .start()
            .awaitStatusCode(5, TimeUnit.MINUTES);
    return new Job(
        container.getContainerInfo().getConfig().getUser(),
        exitCode,
        container.getLogs(OutputType.STDOUT),
        container.getLogs(OutputType.STDERR));
  }

  /** The JSON result, after checking the exit code. */
  JsonNode exits(int expected) throws IOException {
    assertThat(exitCode).as("%s%s", out, err).isEqualTo(expected);
    return new ObjectMapper().readTree(out);
  }
}
