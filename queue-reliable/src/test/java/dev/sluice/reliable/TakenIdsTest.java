package dev.sluice.reliable;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.sluice.api.Delivery;
import dev.sluice.api.Message;
import dev.sluice.api.PushOptions;
import dev.sluice.api.PushResult;
import dev.sluice.api.admin.Limits;
import dev.sluice.api.admin.State;
import dev.sluice.core.spi.Call;
import dev.sluice.core.spi.Ids;
import dev.sluice.core.spi.Outgoing;
import dev.sluice.core.spi.Store;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Pushes whose ids are taken: by an expired job, or by a twin process's job. */
class TakenIdsTest extends QueueFixture {
  private static final Duration HOUR = Duration.ofHours(1);
  private static final PushOptions BRIEF = PLAIN.withExpiry(BLINK);

  @Test
  void anExpiredJobGivesUpItsIdWhereverItWaits() {
    queue.push("x".repeat(5000), BRIEF.withId("listed"));
    queue.push("old", BRIEF.withId("ranked").withPriority(3));
    queue.push("old", BRIEF.withId("head").withGroup("g"));
    queue.push("old", BRIEF.withId("behind").withGroup("g"));
    queue.push("kept", PLAIN.withGroup("g"));
    admin.setLimits(Limits.none().withMaxDepth(5));
    awaitExpiry();

    List<PushResult> results =
        queue.pushEach(
            List.of("listed", "ranked", "head", "behind", "listed").stream()
                .map(id -> new Message<>(id, PLAIN.withId(id)))
                .toList());

    assertThat(results)
        .map(PushResult::duplicate)
        .containsExactly(false, false, false, false, true);
    assertThat(drain()).containsExactly("kept", "listed", "ranked", "head", "behind");
    assertThat(admin.stats().totals().dropped()).isEqualTo(4);
    assertNothingIsLeft();
  }

  @Test
  void soDoesOneWhoseRetryComesAfterItsExpiry() {
    queue.push("old", PLAIN.withId("x").withExpiry(HOUR));
    next().retryAfter(HOUR.multipliedBy(2));

    assertThat(queue.push("new", PLAIN.withId("x")).duplicate()).isFalse();
    Delivery<String> job = next();
    assertThat(List.of(job.payload(), job.attempt())).containsExactly("new", 1);
    job.ack();
    assertNothingIsLeft();
  }

  @Test
  void aRunningOrDeadJobKeepsItsIdPastItsExpiry() {
    Duration expiry = Duration.ofMillis(500);
    queue.push("old", PLAIN.withId("x").withExpiry(expiry));
    Delivery<String> job = next();
    Instant over = redisTime().plus(expiry);
    await().until(() -> redisTime().isAfter(over));

    assertThat(queue.push("new", PLAIN.withId("x")).duplicate()).isTrue();
    job.giveUp("no");
    assertThat(queue.push("new", PLAIN.withId("x")).duplicate()).isTrue();
  }

  @Test
  void anImportIsNotSwallowedByAnExpiredJob() {
    queue.push("exported", PLAIN.withId("x"));
    var exported = items(State.READY);
    admin.purge();
    queue.push("old", BRIEF.withId("x"));
    awaitExpiry();

    assertThat(admin.restore(exported)).isEqualTo(1);
    assertThat(drain()).containsExactly("exported");
  }

  @Test
  void aJobThatIsDueAfterItsExpiryIsRefusedWithNothingStored() {
    PushOptions tooLate = PLAIN.withDueAt(redisTime().plus(HOUR.multipliedBy(2))).withExpiry(HOUR);
    List<Message<String>> many =
        new ArrayList<>(Collections.nCopies(1500, new Message<>("a", PLAIN)));
    many.add(new Message<>("b", tooLate));

    for (Runnable push :
        List.<Runnable>of(
            () -> queue.pushEach(many),
            () -> queue.atMostOnce().push("a", tooLate),
            () -> queue.atMostOnce().push("a", PLAIN.withDelay(HOUR).withExpiry(HOUR)),
            // A producer whose clock is ahead gets as far as the script.
            () -> push(new Call("lane", 1), "id", "a", tooLate))) {
      assertThatThrownBy(push::run)
          .isInstanceOf(IllegalArgumentException.class)
          .hasMessageContaining("could never run");
    }
    assertNothingIsLeft();
    queue.push("in time", tooLate.withExpiry(HOUR.multipliedBy(3)));
    assertThat(payloads(State.DELAYED)).containsExactly("in time");
  }

  @Test
  void aGeneratedIdThatIsTakenIsReplaced() {
    String id = Ids.next();
    push(new Call("one", 1), id, "first", PLAIN);
    String large = "x".repeat(5000);

    PushResult second = push(new Call("twin", 1), id, large, PLAIN);

    assertThat(second.duplicate()).isFalse();
    assertThat(push(new Call("twin", 1), id, large, PLAIN)).isEqualTo(second);
    assertThat(admin.item(second.id()).orElseThrow().size()).isEqualTo(5000);
    assertThat(drain()).containsExactly("first", large);
    assertThat(Ids.next().substring(0, 7)).isNotEqualTo(id.substring(0, 7));
  }

  private PushResult push(Call call, String id, String payload, PushOptions options) {
    Outgoing item = new Outgoing(id, payload.getBytes(UTF_8), options);
    return Store.of(queue).push(call, List.of(item), 0).get(0);
  }

  private void awaitExpiry() {
    Instant over = redisTime().plus(BLINK);
    await().until(() -> redisTime().isAfter(over));
  }
}
