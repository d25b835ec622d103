package dev.sluice.system.fault.harness;

import dev.sluice.api.Queue;
import dev.sluice.core.spi.Call;
import dev.sluice.core.spi.Exchange;
import dev.sluice.core.spi.Outcome;
import dev.sluice.core.spi.Settlement;
import dev.sluice.core.spi.Store;
import dev.sluice.system.fault.Intercepted;
import java.util.List;

/**
 * A queue with the classic flaw: an item leaves Redis as it is claimed, so it is gone when its
 * handler fails or its worker dies.
 */
final class LossyQueue implements Intercepted.Interceptor {
  private final String lane = "lossy-" + ProcessHandle.current().pid();
  private long calls;

  private LossyQueue() {}

  static Queue<String> around(Queue<String> real) {
    return new Intercepted(real, new LossyQueue());
  }

  @Override
  public Exchange.Result exchange(Exchange exchange, Store real) {
    Exchange.Result result = real.exchange(like(exchange, List.of(), exchange.maxItems()));
    List<Settlement> early =
        result.claims().stream().map(claim -> new Settlement(claim, Outcome.ACK)).toList();
    real.exchange(like(exchange, early, 0));
    return result;
  }

  private Exchange like(Exchange exchange, List<Settlement> settlements, int maxItems) {
    return new Exchange(
        new Call(lane, ++calls),
        exchange.consumer(),
        settlements,
        List.of(),
        maxItems,
        exchange.lease(),
        true,
        true,
        exchange.maxLostLeases());
  }
}
