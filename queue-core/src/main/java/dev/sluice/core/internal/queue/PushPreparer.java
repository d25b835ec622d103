package dev.sluice.core.internal.queue;

import static java.util.Objects.requireNonNull;

import dev.sluice.api.Feature;
import dev.sluice.api.Message;
import dev.sluice.api.PushOptions;
import dev.sluice.core.spi.Outgoing;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The part of a push that needs no Redis: interceptors, trace headers, checks and encoding. */
public final class PushPreparer<T> {
  private final QueueComponents<T> components;
  private final List<Feature> lacking;

  /** Starts on an opened queue. */
  public PushPreparer(QueueComponents<T> components) {
    this.components = components;
    this.lacking =
        Arrays.stream(Feature.values())
            .filter(feature -> !components.context().style().features().contains(feature))
            .toList();
  }

  /** Prepares items that someone else will send, so the observers' spans end at once. */
  public List<Outgoing> prepareForLater(List<Message<T>> messages) {
    Observers.Spans spans = begin(messages.size());
    return within(spans, () -> prepare(messages, spans));
  }

  /** Tells the observers that a push begins. */
  Observers.@Nullable Spans begin(int items) {
    return components.observers() == null ? null : components.observers().pushing(items);
  }

  List<Outgoing> prepare(List<Message<T>> messages, Observers.@Nullable Spans spans) {
    return messages.stream().map(each -> prepare(each.payload(), each.options(), spans)).toList();
  }

  Outgoing prepare(T payload, PushOptions asked, Observers.@Nullable Spans spans) {
    requireNonNull(payload, "payload");
    PushOptions options = withAdditions(payload, asked, spans);
    for (Feature feature : lacking) {
      if (options.needs(feature)) {
        components.context().require(feature);
      }
    }
    byte[] bytes = components.codec().encode(payload);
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

  /** Runs a push, and ends its spans. */
  static <R> R within(Observers.@Nullable Spans spans, Supplier<R> push) {
    if (spans == null) {
      return push.get();
    }
    R result = endOnFailure(spans, push);
    spans.end(null);
    return result;
  }

  static <R> R endOnFailure(Observers.Spans spans, Supplier<R> push) {
    try {
      return push.get();
    } catch (RuntimeException | Error e) {
      spans.end(e);
      throw e;
    }
  }

  /** Trace headers come last, since they are the ones to leave out if not all headers fit. */
  private PushOptions withAdditions(
      Object payload, PushOptions asked, Observers.@Nullable Spans spans) {
    Interceptors interceptors = components.interceptors();
    PushOptions options =
        interceptors == null
            ? asked
            : interceptors.beforePush(components.context(), payload, asked);
    return spans == null || lacking.contains(Feature.HEADERS) ? options : spans.addHeaders(options);
  }
}
