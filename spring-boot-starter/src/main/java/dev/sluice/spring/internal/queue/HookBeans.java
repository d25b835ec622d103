package dev.sluice.spring.internal.queue;

import dev.sluice.api.DeadJobListener;
import dev.sluice.api.Delivery;
import dev.sluice.api.Interceptor;
import dev.sluice.api.PushOptions;
import dev.sluice.api.QueueOptions;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.springframework.beans.factory.BeanFactoryUtils;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.util.function.SingletonSupplier;

/**
 * Adds the application's interceptors and dead-job listeners to a queue's options. Those beans are
 * fetched at their first use, so that they can have queues injected themselves.
 */
final class HookBeans {
  private final List<Supplier<Interceptor>> interceptors;
  private final List<Supplier<DeadJobListener>> listeners;

  HookBeans(ListableBeanFactory beans) {
    this.interceptors = inOrder(beans, Interceptor.class, new Interceptor() {});
    this.listeners = inOrder(beans, DeadJobListener.class, job -> {});
  }

  boolean hasListeners() {
    return !listeners.isEmpty();
  }

  QueueOptions withInterceptors(QueueOptions options) {
    QueueOptions result = options;
    for (Supplier<Interceptor> interceptor : interceptors) {
      result = result.withInterceptor(new LateInterceptor(interceptor));
    }
    return result;
  }

  QueueOptions withListeners(QueueOptions options) {
    QueueOptions result = options;
    for (Supplier<DeadJobListener> listener : listeners) {
      result = result.withDeadJobListener(job -> listener.get().onDead(job));
    }
    return result;
  }

  /** A supplier for each bean. A bean method can give null, and {@code none} stands in for that. */
  private static <B> List<Supplier<B>> inOrder(ListableBeanFactory beans, Class<B> type, B none) {
    Supplier<List<B>> all =
        SingletonSupplier.of(() -> beans.getBeanProvider(type).orderedStream().toList());
    int count =
        BeanFactoryUtils.beanNamesForTypeIncludingAncestors(beans, type, true, false).length;
    return IntStream.range(0, count)
        .<Supplier<B>>mapToObj(i -> () -> i < all.get().size() ? all.get().get(i) : none)
        .toList();
  }

  private record LateInterceptor(Supplier<Interceptor> bean) implements Interceptor {
    @Override
    public PushOptions beforePush(Push push) {
      return bean.get().beforePush(push);
    }

    @Override
    public void aroundRun(Delivery<?> job, Next next) throws Exception {
      bean.get().aroundRun(job, next);
    }

    @Override
    public void aroundBatch(List<? extends Delivery<?>> jobs, Next next) throws Exception {
      bean.get().aroundBatch(jobs, next);
    }
  }
}
