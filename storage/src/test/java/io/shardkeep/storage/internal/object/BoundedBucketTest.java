package io.shardkeep.storage.internal.object;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class BoundedBucketTest {
  @Test
  void givesUpOnACallThatNeverReturns() {
    BoundedBucket bucket = new BoundedBucket("file:///hung", null);
    assertThatThrownBy(
            () ->
                bucket.call(
                    "read x", Duration.ofMillis(20), target -> new CompletableFuture<>().get()))
        .hasMessage(
            "Cannot read x in store file:///hung: no answer in time. Check the disk or the server.");
  }
}
