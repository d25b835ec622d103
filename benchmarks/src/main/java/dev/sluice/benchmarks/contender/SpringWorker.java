package dev.sluice.benchmarks.contender;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;

import dev.sluice.api.Interceptor;
import dev.sluice.api.Queue;
import dev.sluice.benchmarks.measure.Bench;
import dev.sluice.benchmarks.measure.Contender;
import dev.sluice.benchmarks.measure.Entry;
import dev.sluice.benchmarks.measure.Jobs;
import dev.sluice.benchmarks.measure.Tally;
import dev.sluice.spring.QueueFactory;
import dev.sluice.spring.QueueWorker;
import dev.sluice.spring.SluiceAutoConfiguration;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.SpringBootVersion;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.core.env.MapPropertySource;

/** Two methods that share a queue by job type, with an interceptor that carries a header. */
public final class SpringWorker implements Contender {
  private static final ThreadLocal<String> TENANT = new ThreadLocal<>();

  sealed interface Job {}

  record Invoice(String text) implements Job {}

  record Refund(String text) implements Job {}

  static final class Methods {
    private volatile Tally tally = new Tally(new Jobs(0));

    @QueueWorker(value = "spring", concurrency = Entry.CONCURRENCY)
    void invoice(Invoice job) {
      arrived(job.text());
    }

    @QueueWorker("spring")
    void refund(Refund job) {
      arrived(job.text());
    }

    private void arrived(String text) {
      if (TENANT.get() == null) {
        throw new IllegalStateException("The interceptor has not run");
      }
      tally.arrived(text.getBytes(US_ASCII));
    }
  }

  private final AnnotationConfigApplicationContext application;
  private @Nullable Queue<Job> queue;

  public SpringWorker(Bench bench) {
    bench.uses("Spring Boot " + SpringBootVersion.getVersion());
    application = bench.keep(new AnnotationConfigApplicationContext());
    application
        .getEnvironment()
        .getPropertySources()
        .addFirst(new MapPropertySource("bench", Map.of("sluice.redis.url", bench.url())));
    application.register(Methods.class, SluiceAutoConfiguration.class);
    application.registerBean(Interceptor.class, () -> Interceptor.carrying("tenant", TENANT));
    application.refresh();
    application.stop();
  }

  @Override
  public String name() {
    return "Sluice reliable, starter with job types and an interceptor";
  }

  @Override
  public void open() {
    queue = application.getBean(QueueFactory.class).open("spring", Job.class);
  }

  @Override
  public void pushAll(Jobs jobs) {
    TENANT.set("acme");
    jobs.inBatches(batch -> queue().pushAll(batch.stream().map(job -> typed(jobs, job)).toList()));
    TENANT.remove();
  }

  @Override
  public long depth() {
    return queue().admin().stats().total();
  }

  @Override
  public long drain(Jobs jobs, int concurrency) throws InterruptedException {
    Tally tally = new Tally(jobs);
    application.getBean(Methods.class).tally = tally;
    long start = System.nanoTime();
    application.start();
    tally.await();
    Tally.awaitNone("jobs with no stored outcome", this::depth);
    long end = System.nanoTime();
    application.stop();
    tally.verify();
    return end - start;
  }

  private static Job typed(Jobs jobs, byte[] payload) {
    String text = new String(payload, US_ASCII);
    return jobs.idOf(payload) % 2 == 0 ? new Invoice(text) : new Refund(text);
  }

  private Queue<Job> queue() {
    return requireNonNull(queue, "Not opened");
  }
}
