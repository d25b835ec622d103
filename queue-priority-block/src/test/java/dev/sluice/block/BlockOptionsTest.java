package dev.sluice.block;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BlockOptionsTest {
  @Test
  void hasTheStatedDefaults() {
    BlockOptions options = BlockOptions.fromEnvironment(Map.of("SIMQUEUE_MAX_RETRIES", " "));
    assertThat(options.processable).isEqualTo(new BlockOptions.Capacity(1024, 2048));
    assertThat(options.unprocessable).isEqualTo(new BlockOptions.Capacity(3072, 4096));
    assertThat(options.queueOptions().maxAttempts()).isEqualTo(30);
    assertThat(options.queueOptions().handlerTimeout()).contains(Duration.ofSeconds(4));
    assertThat(options.queueOptions().handlerBackOff()).isTrue();
  }

  @Test
  void readsEveryVariable() {
    BlockOptions options =
        BlockOptions.fromEnvironment(
            Map.of(
                "SIMQUEUE_MAX_RETRIES", "5",
                "SIMQUEUE_WORKER_TIMEOUT_MS", "250",
                "SIMQUEUE_MAX_QUEUED_PROCESSABLE_ITEMS_LOW_PRIO", "1",
                "SIMQUEUE_MAX_QUEUED_PROCESSABLE_ITEMS_HIGH_PRIO", "2",
                "SIMQUEUE_MAX_QUEUED_UNPROCESSABLE_ITEMS_LOW_PRIO", "3",
                "SIMQUEUE_MAX_QUEUED_UNPROCESSABLE_ITEMS_HIGH_PRIO", "4"));
    assertThat(options.processable).isEqualTo(new BlockOptions.Capacity(1, 2));
    assertThat(options.unprocessable).isEqualTo(new BlockOptions.Capacity(3, 4));
    assertThat(options.queueOptions().maxAttempts()).isEqualTo(5);
    assertThat(options.queueOptions().handlerTimeout()).contains(Duration.ofMillis(250));
  }

  @ParameterizedTest
  @CsvSource({
    "SIMQUEUE_MAX_RETRIES, 0",
    "SIMQUEUE_MAX_RETRIES, 65536",
    "SIMQUEUE_WORKER_TIMEOUT_MS, 4s",
    "SIMQUEUE_MAX_QUEUED_PROCESSABLE_ITEMS_LOW_PRIO, -1",
    "SIMQUEUE_MAX_QUEUED_UNPROCESSABLE_ITEMS_HIGH_PRIO, 99999999999999999999"
  })
  void aBadValueNamesItsVariable(String variable, String value) {
    assertThatThrownBy(() -> BlockOptions.fromEnvironment(Map.of(variable, value)))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContainingAll(variable, value);
  }
}
