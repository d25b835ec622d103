package dev.sluice.core.internal.queue;

import static java.util.Objects.requireNonNull;

import dev.sluice.api.Feature;
import dev.sluice.api.Message;
import dev.sluice.api.PushOptions;
import dev.sluice.api.PushResult;
import dev.sluice.api.Queue;
import dev.sluice.api.SluiceException;
import dev.sluice.core.spi.Batches;
import dev.sluice.core.spi.Outgoing;
import dev.sluice.core.spi.StyleErrors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** The pushing half of a queue: checks and encodes items, and sends them in batches. */
public final class Producer<T> {
  private final QueueComponents<T> components;
  private final List<Feature> lacking;
  private final PushBatcher batcher;

  /** Starts on an opened queue. */
  public Producer(QueueComponents<T> components) {
    this.components = components;
    this.lacking =
        Arrays.stream(Feature.values())
            .filter(feature -> !components.context().style().features().contains(feature))
            .toList();
    this.batcher =
        new PushBatcher(
            components.name(),
            items -> send(items, 0),
            components.session(),
            components.options().asyncBuffer());
  }

  /** See {@link Queue#push}. */
  public PushResult push(T payload, PushOptions options) {
    Observers.Spans spans = begin(1);
    return spans == null
        ? batcher.push(prepare(payload, options))
        : within(spans, () -> batcher.push(prepare(payload, withHeaders(spans, options))));
  }

  /** See {@link Queue#pushAsync}. */
  public CompletableFuture<PushResult> pushAsync(T payload, PushOptions options) {
    Observers.Spans spans = begin(1);
    if (spans == null) {
      return batcher.pushAsync(prepare(payload, options));
    }
    CompletableFuture<PushResult> result =
        endOnFailure(spans, () -> batcher.pushAsync(prepare(payload, withHeaders(spans, options))));
    var unused = result.whenComplete((stored, error) -> spans.end(error));
    return result;
  }

  /** See {@link Queue#pushEach}. */
  public List<PushResult> pushEach(List<Message<T>> messages) {
    Observers.Spans spans = begin(messages.size());
    return spans == null
        ? pushEach(messages, UnaryOperator.identity())
        : within(spans, () -> pushEach(messages, options -> withHeaders(spans, options)));
  }

  private List<PushResult> pushEach(List<Message<T>> messages, UnaryOperator<PushOptions> change) {
    List<Outgoing> items =
        messages.stream()
            .map(message -> prepare(message.payload(), change.apply(message.options())))
            .toList();
    boolean oneLimit = components.store().shareOneLimit(items);
    batcher.awaitSent();
    List<PushResult> results = new ArrayList<>(items.size());
    for (List<Outgoing> batch : Batches.of(items, item -> item.payload().length)) {
      try {
        results.addAll(send(batch, oneLimit ? items.size() - results.size() - batch.size() : 0));
      } catch (SluiceException e) {
        throw results.isEmpty()
            ? e
            : StyleErrors.partlyDone(
                e, "the first " + results.size() + " of " + items.size() + " items were stored");
      }
    }
    return results;
  }

  private Outgoing prepare(T payload, PushOptions options) {
    for (Feature feature : lacking) {
      if (options.needs(feature)) {
        components.context().require(feature);
      }
    }
    byte[] bytes = components.codec().encode(requireNonNull(payload, "payload"));
    if (bytes.length > components.options().maxPayloadBytes()) {
      throw new IllegalArgumentException(
          "The payload has %d bytes, over the limit of %d for queue \"%s\""
              .formatted(bytes.length, components.options().maxPayloadBytes(), components.name()));
    }
    Optional<String> id = options.id();
    Outgoing item =
        new Outgoing(id.isPresent() ? id.get() : components.store().newId(bytes), bytes, options);
    components.store().check(item);
    return item;
  }

  private List<PushResult> send(List<Outgoing> items, int following) {
    List<PushResult> results =
        components
            .context()
            .link()
            .retrying(call -> components.store().push(call, items, following));
    if (components.observers() != null) {
      components.observers().pushed(results);
    }
    return results;
  }

  private Observers.@Nullable Spans begin(int items) {
    return components.observers() == null ? null : components.observers().pushing(items);
  }

  private PushOptions withHeaders(Observers.Spans spans, PushOptions options) {
    return lacking.contains(Feature.HEADERS) ? options : spans.addHeaders(options);
  }

  private static <R> R within(Observers.Spans spans, Supplier<R> push) {
    R result = endOnFailure(spans, push);
    spans.end(null);
    return result;
  }

  private static <R> R endOnFailure(Observers.Spans spans, Supplier<R> push) {
    try {
      return push.get();
    } catch (RuntimeException | Error e) {
      spans.end(e);
      throw e;
    }
  }
}
