package dev.sluice.benchmarks.contender;

import static java.nio.charset.StandardCharsets.US_ASCII;

import com.github.sonus21.rqueue.annotation.RqueueListener;
import com.github.sonus21.rqueue.config.SimpleRqueueListenerContainerFactory;
import com.github.sonus21.rqueue.core.EndpointRegistry;
import com.github.sonus21.rqueue.core.RqueueMessageEnqueuer;
import com.github.sonus21.rqueue.listener.QueueDetail;
import com.github.sonus21.rqueue.listener.RqueueMessageListenerContainer;
import dev.sluice.benchmarks.measure.Bench;
import dev.sluice.benchmarks.measure.Contender;
import dev.sluice.benchmarks.measure.Entry;
import dev.sluice.benchmarks.measure.Jobs;
import dev.sluice.benchmarks.measure.Sample;
import dev.sluice.benchmarks.measure.Tally;
import java.io.File;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.jar.JarFile;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.core.env.MapPropertySource;
import org.springframework.data.redis.connection.lettuce.LettuceConnectionFactory;
import org.springframework.scheduling.concurrent.ThreadPoolTaskExecutor;

/** Rqueue, in a Spring context that lasts for one push or drain, so that it is idle in between. */
public final class Rqueue implements Contender {
  private static final String QUEUE = "rqueue";
  private static final long POLL_NANOS = 200_000;
  private static final int THREADS = 64;
  private static final int PREFETCH = 256;
  private static final int WARM_UP_JOBS = 4000;
  private static final int SETTLING_STEPS = 20;

  private final Bench bench;
  private final LettuceConnectionFactory connections;
  private List<String> waitingAndHeld = List.of();

  public Rqueue(Bench bench) throws Exception {
    // Otherwise it logs each start and stop.
    System.setProperty("org.slf4j.simpleLogger.log.com.github.sonus21", "warn");
    this.bench = bench;
    connections = new LettuceConnectionFactory(URI.create(bench.url()).getHost(), bench.port());
    connections.afterPropertiesSet();
    bench.<AutoCloseable>keep(connections::destroy);
    bench.uses("Rqueue " + version());
  }

  @Override
  public String name() {
    return "Rqueue";
  }

  /** A drain, after a warm-up of its own: a race's would leave it at under half its speed. */
  public Entry warmDrain() throws Exception {
    Entry drain = Entry.drain(bench, this, Jobs.USUAL_BYTES, jobs -> drain(jobs, THREADS));
    for (int run = 0; bench.wants(name()) && run < bench.size(6, 1); run++) {
      drain.trial().run(WARM_UP_JOBS);
    }
    Entry.Trial settled =
        jobs -> {
          Sample sample = drain.trial().run(jobs);
          letTheJitFinish();
          return sample;
        };
    return new Entry(name(), settled).with("concurrency " + THREADS);
  }

  /** It has no bulk call. */
  @Override
  public void pushAll(Jobs jobs) throws Exception {
    try (var spring = application(new Tally(jobs), 1)) {
      QueueDetail queue = EndpointRegistry.get(QUEUE);
      waitingAndHeld = List.of(queue.getQueueName(), queue.getProcessingQueueName());
      RqueueMessageEnqueuer enqueuer = spring.getBean(RqueueMessageEnqueuer.class);
      jobs.singly(
          Entry.CONCURRENCY,
          job -> enqueuer.enqueue(QUEUE, new Message(new String(job, US_ASCII))));
    }
    expectDepth(jobs.count());
  }

  @Override
  public long depth() {
    String count = "return redis.call('LLEN', KEYS[1]) + redis.call('ZCARD', KEYS[2])";
    return (Long) bench.redis().eval(count, waitingAndHeld, List.of());
  }

  @Override
  public long drain(Jobs jobs, int concurrency) throws Exception {
    Tally tally = new Tally(jobs);
    long nanos;
    try (var spring = application(tally, concurrency)) {
      RqueueMessageListenerContainer worker = spring.getBean(RqueueMessageListenerContainer.class);
      long start = System.nanoTime();
      worker.start();
      awaitLastAck(tally);
      nanos = System.nanoTime() - start;
    }
    tally.verify();
    return nanos;
  }

  private void awaitLastAck(Tally tally) throws Exception {
    tally.await();
    long deadline = System.nanoTime() + Tally.PATIENCE.toNanos();
    while (depth() > 0 && deadline - System.nanoTime() > 0) {
      LockSupport.parkNanos(POLL_NANOS);
    }
    expectDepth(0);
  }

  /** An application whose worker has yet to start. */
  private AnnotationConfigApplicationContext application(Tally tally, int concurrency) {
    ThreadPoolTaskExecutor threads = new ThreadPoolTaskExecutor();
    // The poller takes one thread.
    threads.setCorePoolSize(concurrency + 1);

    SimpleRqueueListenerContainerFactory factory = new SimpleRqueueListenerContainerFactory();
    factory.setRedisConnectionFactory(connections);
    factory.setAutoStartup(false);
    // Its own executor has no queue, and now and then rejects a job.
    factory.setTaskExecutor(threads);
    factory.setMaxNumWorkers(concurrency + PREFETCH);
    // The poller also sleeps this long whenever it holds all the jobs it may: 200 ms by default.
    factory.setPollingInterval(1);

    Map<String, Object> settings =
        Map.of(
            "rqueue.job.enabled", false,
            "rqueue.message.durability.in-terminal-state", 0,
            "rqueue.web.enable", false,
            "rqueue.web.collect.listener.stats", false,
            "rqueue.latest.version.check.enabled", false);
    var spring = new AnnotationConfigApplicationContext();
    spring.getEnvironment().getPropertySources().addFirst(new MapPropertySource("bench", settings));
    spring.registerBean(ThreadPoolTaskExecutor.class, () -> threads);
    spring.registerBean(SimpleRqueueListenerContainerFactory.class, () -> factory);
    spring.registerBean(Listener.class, () -> new Listener(tally));
    spring.register(RqueueBeans.class);
    spring.refresh();
    return spring;
  }

  /** Compiling goes on after a run, and would take a core from the next contender. */
  private static void letTheJitFinish() throws InterruptedException {
    for (int step = 0; step < SETTLING_STEPS; step++) {
      var before = ProcessHandle.current().info().totalCpuDuration();
      Thread.sleep(50);
      if (ProcessHandle.current().info().totalCpuDuration().equals(before)) {
        return;
      }
    }
  }

  private static String version() throws Exception {
    URI path = RqueueListener.class.getProtectionDomain().getCodeSource().getLocation().toURI();
    try (JarFile jar = new JarFile(new File(path))) {
      return jar.getManifest()
          .getMainAttributes()
          .getValue("Build-Revision")
          .replace("-RELEASE", "");
    }
  }

  /** Rqueue sends objects as JSON, where bytes would grow by a third. */
  public record Message(String text) {}

  public record Listener(Tally tally) {
    @RqueueListener(value = QUEUE, batchSize = "64")
    void handle(Message message) {
      tally.arrived(message.text().getBytes(US_ASCII));
    }
  }
}
