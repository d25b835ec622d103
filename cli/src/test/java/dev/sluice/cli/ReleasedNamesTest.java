package dev.sluice.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.sluice.api.Codec;
import dev.sluice.api.Queue;
import dev.sluice.dashboard.Dashboard;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The flags and JSON fields that scripts rely on. These lists may grow, but never lose a name. */
class ReleasedNamesTest extends CommandTestBase {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          demo            | port host path-prefix user password-file allow-unauthenticated allowed-host read-only
          serve           | port host path-prefix user password-file allow-unauthenticated allowed-host read-only
          serve           | data okq-port okq-host okq-password-file okq-allow-unauthenticated
          push            | lines file style id delay due-at front blocks priority group header expiry encoding max-payload
          work            | style concurrency lease max-attempts retry-delay max-retry-delay handler-timeout grace-period until-empty
          stats           | json
          peek            | state id match held-by limit payload json
          requeue         | state id match held-by
          purge           | state id match held-by yes
          pause           | redis namespace
          resume          | redis namespace
          limits          | rate burst max-in-flight max-depth max-dead max-dead-age json
          schedule add    | cron zone every no-catch-up no-overlap style priority group header expiry
          schedule list   | json
          schedule run    | redis namespace
          schedule pause  | redis namespace
          schedule resume | redis namespace
          schedule remove | redis namespace
          block           | redis namespace
          export          | state
          import          | style encoding max-payload
          open            | style
          remove          | yes
          audit           | limit json
          """)
  void aCommandKeepsItsFlags(String command, String flags) {
    String help = sluice((command + " --help").split(" ")).succeeds();
    for (String flag : flags.split(" ", -1)) {
      assertThat(help).containsPattern("(?m)^ +(-\\w, )?--" + flag + "[= \\n]");
    }
  }

  @Test
  void theApiKeepsItsFieldsAndTheCommandPrintsTheSame() throws IOException {
    run("push q text --id a --group g --header k=v --due-at 2020-01-31T09:00Z");
    Queue<String> queue = reliable("q");
    queue.poll().orElseThrow().giveUp("why");
    run("push b text --style block --blocks 1-2");
    assertThat(queues.open("b", "block", Codec.string()).poll()).isPresent();
    run("limits q --rate 5/1m30s");
    run("schedule add q nightly --every 1d");

    try (Dashboard dashboard = Dashboard.on(redis).port(0).start()) {
      URI api = URI.create(dashboard.url() + "api/");
      JsonNode dead = get(api, "queues/q/items").get("items");
      JsonNode held = get(api, "queues/b/items").get("items");
      assertThat(sluice("peek", "q", "--json").json()).isEqualTo(dead);
      assertThat(sluice("peek", "b", "--json").json()).isEqualTo(held);
      assertThat(sluice("limits", "q", "--json").json()).isEqualTo(get(api, "queues/q/limits"));
      assertThat(sluice("schedule", "list", "--json").json()).isEqualTo(get(api, "schedules"));
      assertThat(sluice("stats", "--json").json()).isEqualTo(get(api, "queues"));
      assertThat(sluice("audit", "--json").json()).isEqualTo(get(api, "audit"));

      has(dead.get(0), "id state version payload size cut headers priority group enqueuedAt dueAt");
      has(dead.get(0), "failures lostLeases error stackTrace failedAt");
      has(held.get(0), "firstBlock lastBlock heldBy claimedAt leaseEnd");
      has(
          get(api, "queues/q/limits"),
          "rate ratePeriod burst maxInFlight maxDepth maxDead maxDeadAge");
      has(
          get(api, "schedules").get(0),
          "queue name cron zone every catchUp overlap paused nextRun lastRun");
      has(get(api, "audit").get(0), "at who action queue detail");
      has(
          get(api, "consumers").get(0),
          "id host user pid address startedAt lastSeen lastActive live queues taken acked held");
      has(
          get(api, "redis"),
          "address version detailed usedMemory maxMemory evictionPolicy appendOnly warnings");
      has(get(api, "queues/q/errors"), "groups examined complete");
      has(get(api, "queues/q/count"), "count nextCursor");
      JsonNode block = get(api, "queues/b");
      has(block, "name style ready delayed inFlight stuck dead consumers paused");
      has(block, "oldestAgeMillis rates features diagnosis at");
      has(block.get("totals"), "pushed acked failed lostLeases dropped");
      has(block.get("holders").get(0), "consumer held stuck since");
      has(block.get("details").get(0), "label value limit");
    }
  }

  private void run(String line) {
    sluice(line.split(" ")).succeeds();
  }

  private static JsonNode get(URI api, String path) throws IOException {
    try (InputStream in = api.resolve(path).toURL().openStream()) {
      return new ObjectMapper().readTree(in);
    }
  }

  private static void has(JsonNode json, String fields) {
    List<String> names = new ArrayList<>();
    json.fieldNames().forEachRemaining(names::add);
    assertThat(names).contains(fields.split(" "));
  }
}
