package io.shardkeep.dist;

import static io.shardkeep.dist.Site.BOOTSTRAP;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(DockerEngine.class)
class ContainersIT {
  @Test
  void restoresEveryRecordAfterOneBrokerIsKilledAndAnotherCutOff() throws Exception {
    Random random = new Random(1);
    List<String> orders =
        IntStream.range(0, 20_000).mapToObj(i -> "key-" + i + "\t" + random.nextLong()).toList();
    try (Site site = new Site()) {
      site.startBrokers(4);
      site.kafka("kafka-topics --create --topic orders " + BOOTSTRAP, "");
      site.kafka(
          "kafka-console-producer --topic orders --reader-property parse.key=true " + BOOTSTRAP,
          String.join("\n", orders));
      Job init = site.shardkeep("init --code 4,2,2");
      init.exits(0);
      assertThat(init.user()).isEqualTo("10001:10001");
      JsonNode archived =
          site.shardkeep("archive --topics orders --stripe-bytes 128KiB --until-caught-up")
              .exits(0);
      assertThat(archived.required("records").asInt()).isEqualTo(orders.size());

      site.kill(3);
      site.cutOff(4);

      // Each broker held one of the four chunks, so every stripe has lost all of its parity.
      JsonNode repaired = site.shardkeep("repair").exits(0);
      assertThat(repaired.required("newVolumes")).hasSize(2);
      assertThat(repaired.required("repairedChunks").asInt())
          .isGreaterThanOrEqualTo(2 * archived.required("stripes").asInt());
      site.shardkeep("verify").exits(0);
      site.shardkeep("restore --topics orders --rename orders=restored").exits(0);

      String restored =
          site.kafka(
              "kafka-console-consumer --topic restored --partition 0 --offset earliest"
                  + " --formatter-property print.key=true --timeout-ms 60000 --max-messages "
                  + orders.size()
                  + " "
                  + BOOTSTRAP,
              "");
      assertThat(restored.lines().toList()).isEqualTo(orders);
    }
  }
}
