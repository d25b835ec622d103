package dev.sluice.spring.internal.worker;

import dev.sluice.api.Queue;
import dev.sluice.api.internal.Checks;
import dev.sluice.spring.QueueWorker;
import dev.sluice.spring.internal.queue.QueueOpener;
import java.util.List;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;

/** Finds the methods with {@link QueueWorker}, and opens their queues. */
public final class WorkerFinder implements ServedQueue.Finder {
  private final ConfigurableListableBeanFactory beans;
  private final QueueOpener queues;

  public WorkerFinder(ConfigurableListableBeanFactory beans, QueueOpener queues) {
    this.beans = beans;
    this.queues = queues;
  }

  @Override
  public List<ServedQueue> find() {
    return AnnotatedMethod.findAll(beans, QueueWorker.class).stream()
        .map(found -> found.blame(() -> serve(found)))
        .toList();
  }

  private ServedQueue serve(AnnotatedMethod<QueueWorker> found) {
    WorkerMethod handler = new WorkerMethod(found.bind(beans), found.beanClass(), found.method());
    int concurrency = Checks.atLeast("its concurrency", 1, found.annotation().concurrency());
    String name = String.valueOf(beans.resolveEmbeddedValue(found.annotation().value()));
    Queue<Object> queue = queues.openForWorker(name, handler.payloadType(), options -> options);
    return new ServedQueue(found.label(), queue, concurrency, worker -> worker.start(handler));
  }
}
