package dev.sluice.reliable;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.sluice.api.Codec;
import dev.sluice.api.Delivery;
import dev.sluice.api.Handler;
import dev.sluice.api.Queue;
import dev.sluice.api.Rate;
import dev.sluice.api.RedisUnavailableException;
import dev.sluice.api.RetryPolicy;
import dev.sluice.api.admin.QueueStats;
import dev.sluice.api.admin.State;
import dev.sluice.core.Backend;
import dev.sluice.core.Queues;
import dev.sluice.core.Worker;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class WorkerTest extends QueueFixture {
  private final List<String> seen = Collections.synchronizedList(new ArrayList<>());
  private final CountDownLatch go = new CountDownLatch(1);

  @AfterEach
  void releaseHandlers() {
    go.countDown();
  }

  private void record(Delivery<String> job) {
    seen.add(job.payload());
  }

  private void recordAndWait(Delivery<String> job) throws InterruptedException {
    record(job);
    go.await();
  }

  @Test
  void oneSlotRunsJobsInOrderAndInBatches() {
    queue.pushAll(numbers(20_000));
    long calls = scriptCalls();
    Worker.on(queue).untilEmpty().start(this::record).awaitShutdown();
    assertThat(seen).isEqualTo(numbers(20_000));
    assertThat(scriptCalls() - calls).isLessThan(400);
    assertThat(admin.consumers()).isEmpty();
    assertNothingIsLeft();
  }

  @Test
  void allSlotsRunAtOnceAndSlowJobsAreClaimedOnlyForThem() {
    queue.pushAll(numbers(100));
    try (Worker worker = Worker.on(queue).concurrency(8).start(this::recordAndWait)) {
      await().until(() -> seen.size() == 8);
      assertThat(admin.stats().inFlight()).isEqualTo(8);
      go.countDown();
      await().until(() -> admin.stats().total() == 0);
    }
    assertThat(seen).containsExactlyInAnyOrderElementsOf(numbers(100));
  }

  @Test
  void prefetchedJobsGoBackUncountedWhenHandlersTurnSlow() {
    queue.pushAll(numbers(6000));
    try (Worker worker =
        Worker.on(queue)
            .start(
                job -> {
                  if (job.payload().equals("5000")) {
                    recordAndWait(job);
                  }
                })) {
      await().until(() -> seen.size() == 1 && admin.stats().inFlight() == 1);
      assertThat(payloads(State.READY)).isEqualTo(numbers(6000).subList(5001, 6000));
      assertThat(items(State.READY)).allMatch(item -> item.failures() + item.lostLeases() == 0);
      go.countDown();
    }
  }

  @Test
  void aLongJobKeepsItsLeaseAlsoDuringShutdown() throws Exception {
    queue.push("long");
    Worker worker =
        Worker.on(open(DEFAULTS.withLease(Duration.ofMillis(900)))).start(this::recordAndWait);
    await().until(() -> seen.size() == 1);
    worker.shutdown();
    assertThat(queue.pull(Duration.ofSeconds(2))).isEmpty();
    queue.push("too late");
    go.countDown();
    worker.awaitShutdown();
    assertThat(admin.stats().totals()).isEqualTo(new QueueStats.Totals(2, 1, 0, 0, 0));
  }

  @Test
  void aClosedWorkerLeavesNoThreadBehind() {
    Set<Thread> before = Thread.getAllStackTraces().keySet();
    queue.push("endless");
    Worker worker = Worker.on(queue).gracePeriod(Duration.ofMillis(50)).start(this::recordAndWait);
    await().until(() -> seen.size() == 1);
    worker.close();
    await().until(() -> sluiceThreadsBeyond(before).isEmpty());
  }

  @Test
  void sixteenIdleWorkersShareAFewThreads() {
    Set<Thread> before = Thread.getAllStackTraces().keySet();
    for (int i = 0; i < 16; i++) {
      Worker.on(ReliableQueue.open(redis, "q" + i, Codec.string()))
          .concurrency(4)
          .handlerTimeout(LONG)
          .start(this::record);
    }
    await().until(() -> Queues.of(redis).consumers().size() == 16);

    // They keep the JVM alive, wait for alarms and for wake-ups, and time and send heartbeats.
    await().until(() -> sluiceThreadsBeyond(before), names -> names.size() <= 6);
  }

  private static List<String> sluiceThreadsBeyond(Set<Thread> before) {
    return Thread.getAllStackTraces().keySet().stream()
        .filter(thread -> !before.contains(thread))
        .map(Thread::getName)
        .filter(name -> name.startsWith("sluice-"))
        .toList();
  }

  @Test
  void aTimeoutFailsTheAttemptEvenIfTheHandlerIgnoresIt() {
    queue.pushAll(List.of("polite", "deaf"));
    Semaphore never = new Semaphore(0);
    try (Worker worker =
        Worker.on(open(DEFAULTS.withMaxAttempts(1)))
            .concurrency(2)
            .handlerTimeout(Duration.ofMillis(50))
            .start(
                job -> {
                  if (job.payload().equals("deaf")) {
                    never.acquireUninterruptibly();
                  } else {
                    go.await();
                  }
                })) {
      await().until(() -> admin.stats().dead() == 2);
      never.release();
    }
    assertThat(items(State.DEAD))
        .allMatch(item -> item.failure().error().contains("longer than 50 ms"));
    assertThat(admin.stats().totals().failed()).isEqualTo(2);
  }

  @Test
  void aHandlerWhoseJobWasTakenAwayIsCancelled() {
    queue.push("job");
    try (Worker worker =
        Worker.on(open(DEFAULTS.withLease(Duration.ofMillis(300))))
            .start(
                job -> {
                  try {
                    recordAndWait(job);
                  } finally {
                    seen.add("cancelled " + job.isCancelled());
                  }
                })) {
      await().until(() -> seen.size() == 1);
      queue.discardInFlight();
      await().until(() -> seen.contains("cancelled true"));
    }
  }

  @Test
  void outcomesOfHandlersReachRedis() {
    queue.pushAll(List.of("ack", "throw", "give up", "later"));
    try (Worker worker =
        Worker.on(open(DEFAULTS.withRetryPolicy(RetryPolicy.fixed(Duration.ofDays(1)))))
            .start(
                job -> {
                  switch (job.payload()) {
                    case "throw" -> throw new AssertionError("an Error");
                    case "give up" -> job.giveUp("no");
                    case "later" -> job.retryAfter(Duration.ofDays(2));
                    default -> record(job);
                  }
                })) {
      await().until(() -> admin.stats().delayed() == 2);
    }
    assertThat(payloads(State.DELAYED)).containsExactly("throw", "later");
    assertThat(payloads(State.DEAD)).containsExactly("give up");
    assertThat(admin.stats().totals()).isEqualTo(new QueueStats.Totals(4, 1, 3, 0, 0));
  }

  @Test
  void queuesShareAWorkerByWeight() {
    Queue<String> light = ReliableQueue.open(redis, "light", Codec.string());
    queue.pushAll(Collections.nCopies(6000, "heavy"));
    light.pushAll(Collections.nCopies(6000, "light"));
    Worker.on(queue, 3).and(light, 1).untilEmpty().start(this::record).awaitShutdown();
    assertThat(Collections.frequency(seen.subList(0, 6000), "heavy")).isBetween(4200, 4800);
    assertThat(seen).hasSize(12_000);
  }

  @Test
  void prefetchForOneQueueDoesNotStarveAnAtMostOnceQueue() {
    Queue<String> once = ReliableQueue.open(redis, "once", Codec.string()).atMostOnce();
    queue.pushAll(Collections.nCopies(5000, "leased"));
    once.pushAll(Collections.nCopies(1000, "once"));
    Worker.on(queue).and(once).concurrency(4).untilEmpty().start(this::record).awaitShutdown();
    assertThat(seen.lastIndexOf("once")).isLessThan(2600);
  }

  @Test
  void aRateLimitLetsOnlyItsBurstStartAndClaimsNoMore() {
    queue.pushAll(numbers(50));
    try (Worker worker =
        Worker.on(queue)
            .concurrency(10)
            .rate(new Rate(1, Duration.ofHours(1), 3))
            .start(this::record)) {
      await().until(() -> admin.stats().totals().acked() == 3);
      assertThat(admin.stats().ready()).isEqualTo(47);
    }
    Instant start = redisTime();
    Worker.on(queue)
        .untilEmpty()
        .start(
            List.of(
                Backend.of(this::record)
                    .withConcurrency(4)
                    .withRate(Rate.perSecond(100).withBurst(7))))
        .awaitShutdown();
    assertThat(redisTime()).isAfterOrEqualTo(start.plusMillis(400));
    assertThat(seen).hasSize(50);
  }

  @Test
  void aFailingBackEndGetsLessAndLessOfTheWork() {
    queue.pushAll(numbers(3000));
    AtomicInteger failures = new AtomicInteger();
    Backend<String> broken =
        Backend.<String>of(
                job -> {
                  failures.incrementAndGet();
                  throw new IOException("down");
                })
            .withConcurrency(2)
            .withBackOff(true);
    Worker.on(open(DEFAULTS.withRetryPolicy(RetryPolicy.fixed(Duration.ZERO))))
        .untilEmpty()
        .start(List.of(broken, Backend.of(this::record)))
        .awaitShutdown();
    assertThat(seen).hasSize(3000).doesNotHaveDuplicates();
    assertThat(failures.get()).isBetween(1, 20);
  }

  @Test
  void handlersRunOnTheCallersThreads() {
    ExecutorService executor = Executors.newFixedThreadPool(2, task -> new Thread(task, "mine"));
    CyclicBarrier both = new CyclicBarrier(2);
    Handler<String> handler =
        job -> {
          seen.add(Thread.currentThread().getName());
          both.await();
        };
    queue.pushAll(numbers(2));
    Worker.on(queue).concurrency(2).executor(executor).untilEmpty().start(handler).awaitShutdown();
    queue.pushAll(numbers(2));
    Worker.on(queue)
        .concurrency(2)
        .threadFactory(task -> new Thread(task, "made"))
        .untilEmpty()
        .start(handler)
        .awaitShutdown();
    assertThat(seen).containsExactly("mine", "mine", "made", "made");
    assertThat(executor.isShutdown()).isFalse();
    executor.shutdown();
  }

  @Test
  void handlersInheritFromWhoeverStartedTheirWorker() throws IOException {
    InheritableThreadLocal<String> tenant = new InheritableThreadLocal<>();
    Thread self = Thread.currentThread();
    ClassLoader before = self.getContextClassLoader();
    Handler<String> handler =
        job -> {
          seen.add(tenant.get() + " " + Thread.currentThread().getContextClassLoader().getName());
          go.await();
        };
    try (URLClassLoader loader = new URLClassLoader("application", new URL[0], before)) {
      self.setContextClassLoader(loader);
      tenant.set("shop");
      Worker.on(queue).concurrency(3).start(handler);
      tenant.remove();
      self.setContextClassLoader(before);

      for (int started = 0; started < 3; started++) {
        queue.push("job");
        await().until(seen::size, Integer.valueOf(started + 1)::equals);
      }
      assertThat(seen).containsOnly("shop application");
    }
  }

  @Test
  void anExecutorThatRunsTasksOnItsCallerCountsAsRefusing() {
    AtomicInteger calls = new AtomicInteger();
    Executor saturatedAtFirst =
        task -> {
          if (calls.incrementAndGet() == 1) {
            task.run();
          } else {
            new Thread(task, "pool").start();
          }
        };
    queue.push("job");
    Worker.on(queue)
        .executor(saturatedAtFirst)
        .untilEmpty()
        .start(job -> seen.add(Thread.currentThread().getName()))
        .awaitShutdown();
    assertThat(seen).containsExactly("pool");
  }

  @Test
  void aHandlerCannotLeaveALongerLeaseBehind() {
    queue.push("job");
    try (Worker worker =
        Worker.on(queue)
            .start(
                job -> {
                  job.extend(Duration.ofDays(1));
                  recordAndWait(job);
                })) {
      await().until(() -> seen.size() == 1);
      assertThat(items(State.IN_FLIGHT).get(0).hold().leaseEnd())
          .isBefore(redisTime().plusSeconds(31));
      go.countDown();
    }
  }

  @Test
  void closingRedisStopsAllItsWorkersBeforeItWaitsForAny() {
    queue.push("long");
    Worker busy = Worker.on(queue).start(this::recordAndWait);
    await().until(() -> seen.size() == 1);
    List<Worker> idle =
        Stream.generate(() -> Worker.on(queue).start(this::record)).limit(8).toList();
    CompletableFuture<Void> closed = CompletableFuture.runAsync(redis::close);
    await().atMost(Duration.ofSeconds(20)).until(() -> idle.stream().noneMatch(Worker::isRunning));
    assertThat(busy.isRunning()).isTrue();
    go.countDown();
    closed.join();
  }

  @Test
  @Tag("slow")
  void aWorkerRidesOutAnOutageUnlessItHasAMaximumOfFailures() {
    Worker impatient = Worker.on(queue).maxFailures(2).start(job -> {});
    try (Worker worker = Worker.on(queue).start(this::record)) {
      await().until(() -> admin.stats().consumers() == 2);
      server.kill();
      assertThatThrownBy(impatient::awaitShutdown).isInstanceOf(RedisUnavailableException.class);
      await().until(() -> worker.failure().isPresent());
      server.restart();
      queue.push("after");
      await().until(() -> seen.contains("after") && worker.failure().isEmpty());
    }
  }

  @Test
  void aHandlerCanCloseItsOwnWorkerAndClosingRedisClosesWorkers() {
    CompletableFuture<Worker> self = new CompletableFuture<>();
    queue.push("stop");
    self.complete(Worker.on(queue).start(job -> self.get().close()));
    self.join().awaitShutdown();
    assertThat(admin.stats().totals().acked()).isEqualTo(1);
    Worker forgotten = Worker.on(queue).start(this::record);
    redis.close();
    assertThat(forgotten.isRunning()).isFalse();
    assertThatThrownBy(() -> queue.push("x")).hasMessage("The Redis connection is closed");
  }
}
