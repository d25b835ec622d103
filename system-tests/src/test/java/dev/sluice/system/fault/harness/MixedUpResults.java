package dev.sluice.system.fault.harness;

import dev.sluice.api.Queue;
import dev.sluice.core.spi.Exchange;
import dev.sluice.core.spi.Outcome;
import dev.sluice.core.spi.Settlement;
import dev.sluice.core.spi.Store;
import dev.sluice.system.fault.Intercepted;
import dev.sluice.system.fault.history.Cargo;

/** A queue that stores, for the right item, a result of another run than the acknowledged one. */
final class MixedUpResults implements Intercepted.Interceptor {
  private MixedUpResults() {}

  static Queue<String> around(Queue<String> real) {
    return new Intercepted(real, new MixedUpResults());
  }

  @Override
  public Exchange.Result exchange(Exchange exchange, Store real) {
    return real.exchange(
        new Exchange(
            exchange.call(),
            exchange.consumer(),
            exchange.settlements().stream().map(MixedUpResults::mixedUp).toList(),
            exchange.renewals(),
            exchange.maxItems(),
            exchange.lease(),
            exchange.sharedLease(),
            exchange.acceptsSuspect(),
            exchange.maxLostLeases(),
            exchange.recoversLeases()));
  }

  private static Settlement mixedUp(Settlement settlement) {
    if (settlement.outcome().result() == null) {
      return settlement;
    }
    byte[] another = Cargo.newResult(Cargo.itemOf(settlement.claim().payload()));
    return new Settlement(settlement.claim(), Outcome.ackWith(another));
  }
}
