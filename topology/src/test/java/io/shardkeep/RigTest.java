package io.shardkeep;

import io.shardkeep.testkit.EmbeddedCluster;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;

/** Gives each test a {@link Rig} on its class's cluster. */
abstract class RigTest {
  Rig rig;
  EmbeddedCluster cluster;

  @BeforeEach
  void setUp(EmbeddedCluster shared) {
    cluster = shared;
    rig = new Rig(shared);
  }

  @AfterEach
  void tearDown() throws Exception {
    rig.close();
  }
}
