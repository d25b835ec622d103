package dev.sluice.system.fault;

import dev.sluice.api.Guarantee;
import dev.sluice.api.PushResult;
import dev.sluice.api.Queue;
import dev.sluice.core.internal.queue.QueueComponents;
import dev.sluice.core.spi.Call;
import dev.sluice.core.spi.Exchange;
import dev.sluice.core.spi.Outgoing;
import dev.sluice.core.spi.RunTracker;
import dev.sluice.core.spi.Store;
import dev.sluice.core.spi.StyledQueue;
import java.util.List;
import java.util.Optional;

/** A real queue whose exchanges with Redis pass through a test's code. */
public final class Intercepted extends StyledQueue<String> {
  /** Makes an exchange, or does something else in its place. */
  public interface Interceptor {
    Exchange.Result exchange(Exchange exchange, Store real);
  }

  public Intercepted(Queue<String> real, Interceptor interceptor) {
    this(QueueComponents.of(real), interceptor);
  }

  private Intercepted(QueueComponents<String> real, Interceptor interceptor) {
    super(
        real.context(),
        new Detour(real.store(), interceptor),
        real.admin(),
        real.codec(),
        real.options());
  }

  private record Detour(Store real, Interceptor interceptor) implements Store {
    @Override
    public Exchange.Result exchange(Exchange exchange) {
      return interceptor.exchange(exchange, real);
    }

    @Override
    public Guarantee guarantee() {
      return real.guarantee();
    }

    @Override
    public String newId(byte[] payload) {
      return real.newId(payload);
    }

    @Override
    public void check(Outgoing item) {
      real.check(item);
    }

    @Override
    public List<PushResult> push(Call call, List<Outgoing> items, int following) {
      return real.push(call, items, following);
    }

    @Override
    public Optional<String> watchedKey() {
      return real.watchedKey();
    }

    @Override
    public Optional<RunTracker> runTracker() {
      return real.runTracker();
    }
  }
}
