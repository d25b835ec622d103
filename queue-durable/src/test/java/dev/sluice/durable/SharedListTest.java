package dev.sluice.durable;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.Codec;
import dev.sluice.api.ConflictException;
import dev.sluice.api.Processor;
import dev.sluice.api.QueueOptions;
import dev.sluice.core.Queues;
import dev.sluice.list.FifoQueue;
import dev.sluice.list.LifoQueue;
import dev.sluice.list.ListProducer;
import java.util.List;
import org.junit.jupiter.api.Test;

/** One list, used by handles of different styles and orders. */
class SharedListTest extends OnRedis {
  private static final QueueOptions DEFAULTS = QueueOptions.defaults();

  @Test
  void aProducerGoesOnWhenADurableConsumerTakesOver() throws InterruptedException {
    ListProducer<String> producer = ListProducer.open(redis, "list", Codec.string());
    producer.push("a");

    DurableQueue<String> consumer = takeOver("list");
    producer.pushAll(List.of("b", "c"));
    producer.pushAsync("d").join();

    consumer.take().fail(new IllegalStateException("Not yet"));
    assertThat(drain(takeOver("list"))).containsExactly("b", "c", "d", "a");
    assertThat(Queues.of(redis).admin("list").style()).isEqualTo("durable");
    assertThat(consumer.admin().stats().totals().pushed()).isEqualTo(4);
  }

  @Test
  void theConsumerMayStartFirst() throws InterruptedException {
    DurableQueue<String> consumer = takeOver("list");

    ListProducer.open(redis, "list", Codec.string()).pushAll(List.of("a", "b"));

    assertThat(drain(consumer)).containsExactly("a", "b");
  }

  @Test
  void aLifoQueueKeepsItsOrderAndItsOldHandlesTakeNothing() throws InterruptedException {
    LifoQueue<String> old = LifoQueue.open(redis, "list", Codec.string());
    server.command("RPUSH", "list", "a", "b");
    assertThatThrownBy(() -> open("list", DEFAULTS))
        .isInstanceOf(ConflictException.class)
        .hasMessageContaining("DurableQueue.takeOver");

    DurableQueue<String> consumer = takeOver("list");
    ListProducer.open(redis, "list", Codec.string()).push("c");

    assertThatThrownBy(old::poll).isInstanceOf(ConflictException.class);
    assertThat(drain(consumer)).containsExactly("c", "b", "a");
  }

  @Test
  void aQueueThatIsNoListIsNeitherTakenOverNorPushedTo() {
    server.command("HSET", "{jobs}:meta", "style", "reliable", "format", "1");

    assertThatThrownBy(() -> takeOver("jobs")).hasMessageContaining("of the style reliable");
    assertThatThrownBy(() -> ListProducer.open(redis, "jobs", Codec.string()))
        .hasMessageContaining("of the style reliable");
  }

  @Test
  void anOpenNamesTheMirroredOrderAndALaterOneFollowsIt() {
    server.command("RPUSH", "grq", "1st", "2nd", "3rd");

    FifoQueue<String> first =
        FifoQueue.open(redis, "grq", Codec.string(), DEFAULTS, Processor.MIRRORED_FIFO);
    FifoQueue<String> later = FifoQueue.open(redis, "grq", Codec.string());
    later.followRecordedProcessor();

    assertThat(later.poll().orElseThrow().payload()).isEqualTo("1st");
    assertThat(first.poll().orElseThrow().payload()).isEqualTo("2nd");
    assertThat(takeOver("grq").admin().processor()).contains(Processor.MIRRORED_FIFO);
  }

  private DurableQueue<String> takeOver(String name) {
    return DurableQueue.takeOver(redis, name, Codec.string(), DEFAULTS);
  }
}
