package dev.sluice.delayed;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.Codec;
import dev.sluice.api.Delivery;
import dev.sluice.api.PushOptions;
import dev.sluice.api.admin.Item;
import dev.sluice.api.admin.ItemPage;
import dev.sluice.api.admin.QueueAdmin;
import dev.sluice.api.admin.Selection;
import dev.sluice.api.admin.State;
import dev.sluice.core.Queues;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class DelayedAdminTest extends DelayedFixture {
  @Test
  void listsEveryPlaceInServingOrder() throws InterruptedException {
    fillEveryPlace();
    assertThat(counts()).containsExactly(3L, 2L, 1L, 1L);
    assertThat(paged(State.READY, 1)).containsExactly("returned", "unread", "due");
    assertThat(paged(State.DELAYED, 1)).containsExactly("waiting", "retrying");
    assertThat(paged(State.IN_FLIGHT, 1)).containsExactly("pending");
    assertThat(paged(State.DEAD, 1)).containsExactly("dead");
    assertThat(drain()).containsExactly("returned", "unread", "due");
  }

  @Test
  void requeuesFromEveryPlace() throws InterruptedException {
    Delivery<String> pending = fillEveryPlace();
    assertThat(admin.requeue(Selection.of(State.DELAYED))).isEqualTo(2);
    assertThat(admin.requeue(Selection.of(State.IN_FLIGHT))).isEqualTo(1);
    assertThat(admin.requeue(Selection.of(State.DEAD))).isEqualTo(1);
    assertThat(pending.ack()).isFalse();
    assertThat(drain()).hasSize(7).doesNotHaveDuplicates();
    assertOnlyAnEmptyStreamIsLeft();
  }

  @Test
  void deletesFromEveryPlace() throws InterruptedException {
    fillEveryPlace();
    assertThat(Stream.of(State.values()).map(state -> admin.delete(Selection.of(state))))
        .containsExactly(3L, 2L, 1L, 0L, 1L);
    assertOnlyAnEmptyStreamIsLeft();
  }

  @Test
  void restoresWhatWasExportedBeforeAPurge() throws InterruptedException {
    Delivery<String> pending = fillEveryPlace();
    List<Item> exported =
        Stream.of(State.values()).flatMap(state -> items(state).stream()).toList();
    assertThat(admin.purge()).isEqualTo(7);
    assertThat(pending.ack()).isFalse();
    assertOnlyAnEmptyStreamIsLeft();
    assertThat(admin.restore(exported)).isEqualTo(7);
    assertThat(counts()).containsExactly(4L, 2L, 0L, 1L);
    assertThat(items(State.DEAD).get(0).failure().error()).isEqualTo("no use");
  }

  @Test
  void aRestoredRetryKeepsItsTimeAndItsFailures() throws InterruptedException {
    queue.push("p");
    queue.poll().orElseThrow().retryAfter(HOUR);
    queue.add("p", inAnHour.plus(HOUR));
    List<Item> exported = items(State.DELAYED);
    admin.purge();
    DelayedQueue<String> fresh = DelayedQueue.open(redis, "fresh", Codec.string());
    assertThat(admin.restore(exported)).isEqualTo(2);
    assertThat(fresh.admin().restore(exported)).isEqualTo(2);
    assertThat(fresh.admin().items(Selection.of(State.READY), null, 5).items()).isEmpty();
    DelayedQueue.open(
        redis, "fresh", Codec.string(), DelayedOptions.defaults().withConsumerGroup("own"));

    for (DelayedQueue<String> restored : List.of(queue, fresh)) {
      assertThat(restored.poll()).isEmpty();
      assertThat(restored.admin().requeue(Selection.of(State.DELAYED))).isEqualTo(2);
      assertThat(restored.pull(5, Duration.ZERO))
          .extracting(Delivery::attempt)
          .containsExactly(2, 1);
    }
  }

  @Test
  void aPayloadThatWasInFlightAndWaitingIsRestoredAsBoth() throws InterruptedException {
    queue.push("p");
    assertThat(queue.poll()).isPresent();
    queue.add("p", inAnHour);
    Item held = items(State.IN_FLIGHT).get(0);
    Item waiting = items(State.DELAYED).get(0);

    for (List<Item> exported : List.of(List.of(held, waiting), List.of(waiting, held))) {
      admin.purge();
      assertThat(admin.restore(exported)).isEqualTo(2);
      assertThat(admin.restore(List.of(waiting))).isZero();
      assertThat(drain()).containsExactly("p");
      assertThat(items(State.DELAYED).get(0).options().dueAt()).contains(inAnHour);
    }
  }

  @Test
  void pagesThroughTasksWithOneStart() {
    queue.pushAll(numbered(1300), PushOptions.defaults().withDueAt(inAnHour));
    assertThat(paged(State.DELAYED, 400)).hasSize(1300).doesNotHaveDuplicates();
    assertThat(admin.delete(Selection.of(State.DELAYED).matching("task 9"))).isEqualTo(111);
    assertThat(admin.requeue(Selection.of(State.DELAYED))).isEqualTo(1189);
  }

  @Test
  void findsALargeTaskAgainFromItsPreview() {
    String prefix = "x".repeat(5000);
    PushOptions later = PushOptions.defaults().withDueAt(inAnHour);
    queue.push(prefix + "a", later);
    String id = queue.push(prefix + "b", later).id();
    Item preview = admin.items(Selection.of(State.DELAYED), null, 5).items().get(1);
    assertThat(preview.payload()).hasSize(QueueAdmin.PREVIEW_BYTES);
    assertThat(admin.item(id).orElseThrow().payload()).hasSize(5001);
    queue.cancel(prefix + "a");
    assertThat(((DelayedAdmin) admin).requeueItems(List.of(preview))).isEqualTo(1);
    assertThat(queue.poll().orElseThrow().payload()).endsWith("b");
  }

  @Test
  void anIdFindsTheCopyInTheStateAskedFor() {
    String id = queue.push("p");
    queue.poll().orElseThrow().giveUp("no use");
    queue.add("p", inAnHour);
    assertThat(admin.delete(Selection.of(State.DELAYED).withIds(List.of(id)))).isEqualTo(1);
    assertThat(counts()).containsExactly(0L, 0L, 0L, 1L);
  }

  @Test
  void pauseStopsClaimsAndDispatch() {
    admin.pause();
    queue.push("p");
    DelayedQueues.of(List.of(queue)).dispatch();
    assertThat(queue.poll()).isEmpty();
    assertThat(server.command("XLEN", "{tasks}:ready")).isEqualTo(0L);
    admin.resume();
    assertThat(queue.poll()).isPresent();
  }

  @Test
  void showsStuckTasksAndComesBackAfterRemoval() throws InterruptedException {
    queue.pushAll(numbered(1500));
    queue.pull(1500, Duration.ZERO);
    queue.stopConsuming();
    assertThat(Queues.of(redis).admin("tasks").stats().stuck()).isEqualTo(1500);
    admin.remove();
    queue.push("p");
    assertThat(drain()).containsExactly("p");
  }

  private Delivery<String> fillEveryPlace() throws InterruptedException {
    queue.pushAll(List.of("returned", "retrying", "dead", "pending", "unread"));
    List<Delivery<String>> held = queue.pull(4, Duration.ZERO);
    DelayedQueues.of(List.of(queue)).dispatch();
    held.get(0).nack();
    held.get(1).retryAfter(HOUR);
    held.get(2).giveUp("no use");
    queue.push("due");
    queue.add("waiting", inAnHour.plusNanos(1));
    return held.get(3);
  }

  private List<String> paged(State state, int limit) {
    List<String> payloads = new ArrayList<>();
    String cursor = null;
    do {
      ItemPage page = admin.items(Selection.of(state), cursor, limit);
      page.items().forEach(item -> payloads.add(new String(item.payload(), UTF_8)));
      cursor = page.nextCursor();
    } while (cursor != null);
    return payloads;
  }

  private void assertOnlyAnEmptyStreamIsLeft() {
    assertThat(((List<?>) server.command("KEYS", "{tasks}:*")).stream().map(String::valueOf))
        .isSubsetOf("{tasks}:meta", "{tasks}:receipts", "{tasks}:ready", "{tasks}:dead");
    assertThat(counts()).containsOnly(0L);
    assertThat(server.command("XLEN", "{tasks}:ready")).isEqualTo(0L);
  }
}
