package dev.sluice.spring.internal.worker;

import dev.sluice.api.Feature;
import dev.sluice.api.Queue;
import dev.sluice.api.QueueOptions;
import dev.sluice.api.RetryPolicy;
import dev.sluice.core.Worker;
import dev.sluice.spring.QueueWorker;
import dev.sluice.spring.internal.queue.QueueOpener;
import java.lang.reflect.Type;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;

/** Finds the methods with {@link QueueWorker}, and opens their queues. */
public final class WorkerFinder implements ServedQueue.Finder {
  private final ConfigurableListableBeanFactory beans;
  private final QueueOpener queues;

  public WorkerFinder(ConfigurableListableBeanFactory beans, QueueOpener queues) {
    this.beans = beans;
    this.queues = queues;
  }

  /** The payloads of the methods for a queue. It makes no bean, so it can be asked at any time. */
  public static List<Type> payloadTypes(ConfigurableListableBeanFactory beans, String queue) {
    String[] beanNames = beans.getBeanNamesForType(Object.class, true, false);
    return AnnotatedMethod.declaredIn(beans, beanNames, QueueWorker.class)
        .filter(found -> queue.equals(beans.resolveEmbeddedValue(found.annotation().value())))
        .map(found -> found.blame(() -> Signature.of(found).payload()))
        .toList();
  }

  @Override
  public List<ServedQueue> find() {
    Map<String, List<WorkerMethod>> byQueue = new LinkedHashMap<>();
    for (AnnotatedMethod<QueueWorker> found : AnnotatedMethod.findAll(beans, QueueWorker.class)) {
      WorkerMethod method = found.blame(() -> new WorkerMethod(found, beans, queues));
      byQueue.computeIfAbsent(method.queue, name -> new ArrayList<>()).add(method);
    }
    return byQueue.values().stream()
        .map(methods -> methods.get(0).found.blame(() -> serve(methods)))
        .toList();
  }

  private ServedQueue serve(List<WorkerMethod> methods) {
    WorkerMethod first = methods.get(0);
    if (methods.size() == 1) {
      return serve(methods, first.retries::policy, first::start);
    }
    SharedQueue shared = new SharedQueue(methods, queues.jobCodecs());
    return serve(methods, shared::policy, worker -> worker.start(shared.handler()));
  }

  private ServedQueue serve(
      List<WorkerMethod> methods,
      Function<QueueOptions, RetryPolicy> policy,
      Function<Worker.Builder<Object>, Worker> start) {
    Queue<Object> queue =
        queues.openForWorker(
            methods.get(0).queue,
            queues
                .jobCodecs()
                .forWorker(methods.stream().map(each -> each.signature.payload()).toList()),
            options -> withRules(options, methods, policy));
    for (WorkerMethod method : methods) {
      if (method.signature.result() != null && !queue.admin().features().contains(Feature.STATUS)) {
        throw method.found.wrong("it must return void, since the " + queue + " keeps no results");
      }
    }
    return new ServedQueue(
        methods.stream().map(each -> each.found.label()).collect(Collectors.joining(", ")),
        queue,
        methods.stream().mapToInt(each -> each.concurrency).max().orElseThrow(),
        start);
  }

  private static QueueOptions withRules(
      QueueOptions options,
      List<WorkerMethod> methods,
      Function<QueueOptions, RetryPolicy> policy) {
    if (methods.stream().allMatch(each -> each.retries.isEmpty())) {
      return options;
    }
    // The queue must allow as many attempts as any method has. The policy holds each to its own.
    int most =
        methods.stream().mapToInt(each -> each.retries.mostAttempts(options)).max().orElseThrow();
    return options.withMaxAttempts(most).withRetryPolicy(policy.apply(options));
  }
}
