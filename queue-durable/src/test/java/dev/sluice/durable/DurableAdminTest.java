package dev.sluice.durable;

import static dev.sluice.api.admin.State.DEAD;
import static dev.sluice.api.admin.State.IN_FLIGHT;
import static dev.sluice.api.admin.State.READY;
import static dev.sluice.api.admin.State.STUCK;
import static java.time.Duration.ZERO;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.Delivery;
import dev.sluice.api.Processor;
import dev.sluice.api.QueueOptions;
import dev.sluice.api.admin.Item;
import dev.sluice.api.admin.ItemPage;
import dev.sluice.api.admin.QueueAdmin;
import dev.sluice.api.admin.Selection;
import dev.sluice.core.Queues;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class DurableAdminTest extends OnRedis {
  private QueueAdmin admin;

  @BeforeEach
  void openByName() {
    admin = Queues.of(redis).admin("q");
  }

  @Test
  void requeuesStuckItemsAtTheApplicationsEnd() throws Exception {
    queue.setProcessor(Processor.MIRRORED_FIFO);
    queue.pushAll(List.of("a", "b", "c", "d"));
    DurableQueue<String> gone = open("q", QueueOptions.defaults());
    List<Delivery<String>> stuck = gone.pull(2, ZERO);
    gone.stopConsuming();
    queue.take();

    assertThat(admin.stats().stuck()).isEqualTo(2);
    assertThat(texts(items(STUCK))).containsExactly("d", "c");
    assertThat(admin.requeue(Selection.of(STUCK))).isEqualTo(2);

    assertThat(server.command("LRANGE", "q", "0", "-1")).isEqualTo(List.of("d", "c", "b"));
    assertThat(gone.ack(stuck)).isZero();
    assertThat(texts(items(IN_FLIGHT))).containsExactly("a");
  }

  @Test
  void requeuesTheDeadInOrderWithAllTheirAttempts() throws Exception {
    List<String> all = numbers(600);
    queue.pushAll(all);
    endInDead(all.size());

    assertThat(admin.requeue(Selection.of(DEAD))).isEqualTo(600);

    assertThat(items(READY))
        .hasSize(600)
        .allMatch(item -> item.lostLeases() == 0 && item.failure() == null);
    assertThat(drain(queue)).isEqualTo(all);
    assertThat(dataKeys()).isEmpty();
  }

  @Test
  void actsOnDeadItemsByIdsFromAnOldPage() throws Exception {
    queue.pushAll(List.of("a", "b", "c"));
    queue.pull(3, ZERO).forEach(job -> job.giveUp("no " + job.payload()));
    List<String> ids = items(DEAD).stream().map(Item::id).toList();

    assertThat(admin.delete(Selection.of(DEAD).withIds(ids.subList(0, 1)))).isEqualTo(1);
    assertThat(admin.requeue(Selection.of(DEAD).withIds(ids.subList(0, 2)))).isEqualTo(1);

    assertThat(admin.item(ids.get(2)).orElseThrow().failure().error()).isEqualTo("no c");
    assertThat(texts(items(DEAD))).containsExactly("c");
    assertThat(drain(queue)).containsExactly("b");
  }

  @Test
  void pagesFindsAndDeletesItemsInFlight() throws Exception {
    queue.pushAll(List.of("a", "b", "c".repeat(5000)));
    List<Delivery<String>> held = queue.pull(3, ZERO);

    ItemPage first = admin.items(Selection.of(IN_FLIGHT), null, 2);
    Item last = admin.items(Selection.of(IN_FLIGHT), first.nextCursor(), 2).items().get(0);

    assertThat(texts(first.items())).containsExactly("a", "b");
    assertThat(last.payload()).hasSize(QueueAdmin.PREVIEW_BYTES);
    assertThat(admin.item(last.id()).orElseThrow().payload()).hasSize(5000);
    assertThat(admin.item("no such id")).isEmpty();
    assertThat(admin.delete(Selection.of(IN_FLIGHT).withIds(List.of(last.id())))).isEqualTo(1);
    assertThat(queue.ack(held)).isEqualTo(2);
  }

  @Test
  void aDeletedItemLeavesNoPastToItsSuccessor() throws Exception {
    queue.push("a");
    queue.take().fail(new IllegalStateException("no"));
    assertThat(items(READY).get(0).failures()).isEqualTo(1);

    assertThat(admin.delete(Selection.of(READY).matching("IllegalState"))).isEqualTo(1);
    queue.push("a");

    assertThat(queue.take().attempt()).isEqualTo(1);
  }

  @Test
  void purgedItemsCanBeRestoredFromAnExport() throws Exception {
    queue.pushAll(List.of("dead", "failed", "held", "ready"));
    queue.take().giveUp("no");
    queue.take().fail(new IllegalStateException("later"));
    Delivery<String> held = queue.take();
    List<Item> export = new ArrayList<>();
    List.of(IN_FLIGHT, READY, DEAD).forEach(state -> export.addAll(items(state)));

    assertThat(admin.purge()).isEqualTo(4);
    assertThat(dataKeys()).isEmpty();
    assertThat(held.ack()).isFalse();
    assertThat(admin.restore(export)).isEqualTo(4);

    assertThat(texts(items(READY))).containsExactly("held", "ready", "failed");
    assertThat(items(READY)).extracting(Item::failures).containsExactly(0, 0, 1);
    assertThat(items(DEAD).get(0).failure()).isEqualTo(export.get(3).failure());
  }

  private void endInDead(int count) throws InterruptedException {
    DurableQueue<String> strict = open("q", QueueOptions.defaults().withMaxLostLeases(1));
    strict.pull(count, ZERO);
    endLeases();
    assertThat(strict.poll()).isEmpty();
  }
}
