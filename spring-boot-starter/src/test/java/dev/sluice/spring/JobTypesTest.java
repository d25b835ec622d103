package dev.sluice.spring;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import dev.sluice.api.Delivery;
import dev.sluice.api.Queue;
import dev.sluice.api.admin.Item;
import dev.sluice.api.admin.Selection;
import dev.sluice.api.admin.State;
import dev.sluice.api.types.JobType;
import dev.sluice.testkit.QueueTester;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.ApplicationContext;

class JobTypesTest extends StarterTestBase {
  sealed interface Mail {}

  record Welcome(String to) implements Mail {}

  record Receipt(String to, int cents) implements Mail {}

  sealed interface Parcel {}

  record Sent(String id) implements Parcel {}

  @JobType("returned")
  record Returned(String id) implements Parcel {}

  record Order(String id) {}

  @JobType(value = "refund", aliases = "payback")
  record Refund(String id) {}

  @JobType("wake-up")
  record WakeUp() {}

  @JsonTypeInfo(use = JsonTypeInfo.Id.NAME)
  @JsonSubTypes(@JsonSubTypes.Type(value = Note.class, name = "note"))
  sealed interface Event {}

  record Note(String data) implements Event {}

  static class Seen {
    final List<Object> jobs = new CopyOnWriteArrayList<>();
  }

  static class OnePerType extends Seen {
    @QueueWorker("q")
    void welcome(Welcome mail) {
      jobs.add("welcome " + mail.to());
    }

    @QueueWorker("q")
    void receipt(Delivery<Receipt> job) {
      jobs.add("receipt " + job.payload().cents());
    }
  }

  static class AllMail extends Seen {
    @QueueWorker("q")
    void send(Mail mail) {
      jobs.add(mail);
    }
  }

  static class Orders extends Seen {
    @QueueWorker("q")
    void order(Order order) {
      jobs.add(order);
    }
  }

  static class OrdersAndMore extends Orders {
    @QueueWorker("q")
    void refund(Refund refund) {
      jobs.add(refund);
    }

    @QueueWorker(value = "q", type = WakeUp.class)
    void wakeUp() {
      jobs.add("awake");
    }
  }

  static class Parcels extends Seen {
    @QueueWorker("q")
    void sent(Sent parcel) {
      jobs.add(parcel);
    }

    @QueueWorker("q")
    void returned(Returned parcel) {
      jobs.add(parcel);
    }
  }

  static class Events extends Seen {
    @QueueWorker("q")
    void take(Event event) {
      jobs.add(event);
    }
  }

  static class TakesNothing extends Seen {
    @QueueWorker("q")
    void run() {
      jobs.add("ran");
    }
  }

  static class PushesAtOnce {
    PushesAtOnce(@NamedQueue("q") Queue<Welcome> welcomes) {
      welcomes.push(new Welcome("early"));
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void eachTypeOfASealedInterfaceGoesToItsMethod(boolean ownMapper) {
    ApplicationContextRunner application = application(PushesAtOnce.class, OnePerType.class);
    (ownMapper ? withJackson(application) : application)
        .run(
            context -> {
              open(context, Mail.class).push(new Receipt("a", 5));
              open(context, Welcome.class).push(new Welcome("b"));
              open(context, Object.class).push(new Receipt("c", 7));

              assertThat(seenIn(context))
                  .containsExactly("welcome early", "receipt 5", "welcome b", "receipt 7");
            });
  }

  @Test
  void oneMethodCanTakeTheWholeInterface() {
    application(AllMail.class)
        .run(
            context -> {
              open(context, Mail.class).push(new Receipt("a", 5));
              open(context, Welcome.class).push(new Welcome("b"));

              assertThat(seenIn(context)).containsExactly(new Receipt("a", 5), new Welcome("b"));
            });
  }

  @Test
  void aQueueGainsTypesWhileItsOlderJobsWait() {
    application()
        .run(
            producer -> {
              open(producer, Order.class).push(new Order("1"));
              open(producer, Refund.class).push(new Refund("2"));
              open(producer, WakeUp.class).push(new WakeUp());
              pushText(producer, "{\"@type\":\"payback\",\"data\":{\"id\":\"3\"}}");
              assertThat(QueueTester.of(open(producer, String.class)).pending())
                  .startsWith("{\"id\":\"1\"}", "{\"@type\":\"refund\",\"data\":{\"id\":\"2\"}}");
            });

    application(OrdersAndMore.class)
        .run(
            context ->
                assertThat(seenIn(context))
                    .containsExactly(new Order("1"), new Refund("2"), "awake", new Refund("3")));
  }

  @Test
  void olderJobsAlsoRunIfTheirClassIsInASealedInterface() {
    application().run(producer -> open(producer, Sent.class).push(new Sent("1")));

    application(Parcels.class)
        .run(
            context -> {
              open(context, Parcel.class).pushAll(List.of(new Returned("2"), new Sent("3")));

              assertThat(seenIn(context))
                  .containsExactly(new Sent("1"), new Returned("2"), new Sent("3"));
            });
  }

  @Test
  void anOlderProcessLeavesANewTypeToANewerOne() {
    application(Orders.class)
        .run(
            old -> {
              Queue<Refund> queue = open(old, Refund.class);
              queue.push(new Refund("2"));
              await().until(() -> queue.admin().stats().delayed() == 1);
              assertThat(old.getBean(Seen.class).jobs).isEmpty();
              assertThat(queue.admin().stats().totals().failed()).isZero();
            });

    application(OrdersAndMore.class)
        .run(
            context -> {
              QueueTester.of(open(context, String.class)).makeDelayedDue();
              assertThat(seenIn(context)).containsExactly(new Refund("2"));
            });
  }

  @Test
  void aNameNeverChoosesAClassAndAMissingOneIsExplained() {
    application(OnePerType.class)
        .withPropertyValues("sluice.queues.q.unknown-type-wait=1ms")
        .run(
            context -> {
              pushText(context, "{\"to\":\"a\"}");
              pushText(
                  context,
                  "{\"@type\":\"" + Welcome.class.getName() + "\",\"data\":{\"to\":\"a\"}}");

              assertThat(awaitDead(open(context, String.class), 2))
                  .map(Item.Failure::error)
                  .anyMatch(error -> error.contains("names no job type. Give its class @JobType"))
                  .anyMatch(error -> error.contains(Welcome.class.getName()));
              assertThat(context.getBean(Seen.class).jobs).isEmpty();
            });
  }

  @Test
  void whatWasStoredWithoutATypeStillIs() {
    withJackson(application())
        .run(
            producer -> {
              open(producer, Event.class).push(new Note("a"));
              open(producer, Welcome.class).push(new Welcome("b"));
              Queue<String> stored = open(producer, String.class);
              assertThat(QueueTester.of(stored).pending())
                  .containsExactly("{\"@type\":\"note\",\"data\":\"a\"}", "{\"to\":\"b\"}");
              stored.admin().delete(Selection.of(State.READY).matching("\"to\""));
            });

    withJackson(application(Events.class))
        .run(context -> assertThat(seenIn(context)).containsExactly(new Note("a")));
  }

  @Test
  void aMethodThatTakesNothingRunsForAnyPayload() {
    application(TakesNothing.class)
        .run(
            context -> {
              pushText(context, "not JSON");
              assertThat(seenIn(context)).containsExactly("ran");
            });
  }

  private static void pushText(ApplicationContext context, String text) {
    open(context, String.class).push(text);
  }

  private static List<Object> seenIn(ApplicationContext context) {
    QueueTester.of(open(context, String.class)).awaitEmpty();
    return context.getBean(Seen.class).jobs;
  }
}
