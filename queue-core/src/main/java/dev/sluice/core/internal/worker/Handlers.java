package dev.sluice.core.internal.worker;

import static java.util.Objects.requireNonNull;

import dev.sluice.api.BatchHandler;
import dev.sluice.api.Handler;
import dev.sluice.core.internal.queue.Interceptors;
import dev.sluice.core.internal.scheduler.BackendSlots;
import dev.sluice.core.internal.scheduler.BatchSlots;
import dev.sluice.core.internal.scheduler.Slots;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;

/** One worker's handlers, with the slots that suit them. */
public final class Handlers<T> {
  final Slots slots;

  /** Gives each new thread its runs. */
  final BiFunction<Runs.Context<T>, BackendSlots, Runs<T>> newRuns;

  private Handlers(Slots slots, BiFunction<Runs.Context<T>, BackendSlots, Runs<T>> newRuns) {
    this.slots = slots;
    this.newRuns = newRuns;
  }

  /** Handlers that take one item each. */
  public static <T> Handlers<T> ofItems(
      WorkerConfig<T> config, List<WorkerConfig.Backend<T>> backends) {
    boolean intercepts =
        config.weights.keySet().stream().anyMatch(queue -> queue.interceptors() != null);
    Map<BackendSlots, Handler<T>> handlerOf = new LinkedHashMap<>();
    for (WorkerConfig.Backend<T> each : backends) {
      handlerOf.put(
          new BackendSlots(each.slots(), each.rate(), each.backsOff()),
          intercepts ? Interceptors.around(each.handler()) : each.handler());
    }
    Slots slots = new Slots(List.copyOf(handlerOf.keySet()), config.rate);
    return new Handlers<>(
        slots,
        (context, backend) ->
            new ItemRuns<>(context, slots, backend, requireNonNull(handlerOf.get(backend))));
  }

  /** One handler that takes batches. */
  public static <T> Handlers<T> ofBatches(
      WorkerConfig<T> config, BatchHandler<T> handler, int calls, int size, Duration wait) {
    BatchSlots slots = new BatchSlots(new BackendSlots(calls, null, null), config.rate, size, wait);
    BatchHandler<T> intercepted = Interceptors.aroundBatches(handler);
    return new Handlers<>(
        slots, (context, backend) -> new BatchRuns<>(context, slots, intercepted));
  }
}
