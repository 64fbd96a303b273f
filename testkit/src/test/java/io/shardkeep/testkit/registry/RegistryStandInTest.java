package io.shardkeep.testkit.registry;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** Pins the real server's habits that a client can trip over. */
class RegistryStandInTest {
  private static final String IMPORT = "{\"mode\":\"IMPORT\"}";

  @AutoClose private final RegistryStandIn server = RegistryStandIn.start();

  private void assertRefused(int code, String method, String path, String body) {
    assertThatThrownBy(() -> server.call(method, path, body)).hasMessageStartingWith(code + " ");
  }

  @Test
  void unforcedImportModeRefusesLiveVersionsAndErasesSoftDeletedOnes() {
    server.register("s", "\"int\"");
    assertRefused(42205, "PUT", "/mode/s", IMPORT);
    server.call("DELETE", "/subjects/s", "");
    assertThat(server.call("GET", "/schemas/ids/1", "")).contains("int");
    server.call("PUT", "/mode/s", IMPORT);
    assertRefused(40403, "GET", "/schemas/ids/1", "");
  }

  @Test
  void importOverwritesAVersionButNeverAnId() {
    server.register("s", "\"int\"");
    String request = "{\"schema\":\"\\\"long\\\"\",\"version\":1,\"id\":";
    assertRefused(42205, "POST", "/subjects/s/versions", request + "7}");
    server.call("PUT", "/mode/s?force=true", IMPORT);
    assertRefused(42205, "POST", "/subjects/s/versions", request + "1}");
    server.call("POST", "/subjects/s/versions", request + "7}");
    assertThat(server.call("GET", "/subjects/s/versions/1", "")).contains("\"id\":7");
    assertThat(server.register("next", "\"string\"")).isEqualTo(8);
  }

  @Test
  void idsArePerContextAndSharedBetweenSubjects() {
    assertThat(
            List.of(
                server.register("a", "\"int\""),
                server.register("b", "{\"type\": \"int\"}"),
                server.register(":.eu:a", "\"long\"")))
        .containsOnly(1);
    assertThat(server.call("GET", "/contexts", "")).isEqualTo("[\".\",\".eu\"]");
    assertThat(server.call("GET", "/schemas/ids/1?subject=:.eu:a", "")).contains("long");
    assertThat(server.call("GET", "/schemas", "")).doesNotContain("long");
    assertThat(server.call("GET", "/schemas/guids/ef524ea1-b91e-7317-3d93-8ade36c1db32", ""))
        .contains("int");
  }

  @Test
  void answersWithTheServersErrorCodes() {
    server.register("s", "\"int\"");
    assertRefused(40401, "GET", "/subjects/none/versions", "");
    assertRefused(40402, "GET", "/subjects/s/versions/2", "");
    assertRefused(40405, "DELETE", "/subjects/s?permanent=true", "");
    assertRefused(40408, "GET", "/config/s", "");
    assertRefused(40409, "GET", "/mode/s", "");
    assertRefused(40901, "POST", "/subjects/s/versions", "{\"schema\":\"\\\"string\\\"\"}");
    assertRefused(42201, "POST", "/subjects/s/versions", "{\"schema\":\"{\"}");
  }
}
