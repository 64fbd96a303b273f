package io.shardkeep.cli.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.shardkeep.codec.CodeShape;
import java.io.IOException;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

class FaultRunTest {
  @Test
  @Timeout(900)
  void losesNothingInAShortRun() throws IOException {
    FaultRun run = new FaultRun();
    run.code = "4,2,2";
    run.seed = 12;
    run.faults = 6;

    assertThat(run.call()).isZero();
  }

  @Test
  void drawsTheSameFaultsFromTheSameSeed() {
    CodeShape shape = CodeShape.parse("14,10,4");

    assertThat(Fault.round(new Random(5), shape))
        .isEqualTo(Fault.round(new Random(5), shape))
        .isNotEqualTo(Fault.round(new Random(6), shape));
  }
}
