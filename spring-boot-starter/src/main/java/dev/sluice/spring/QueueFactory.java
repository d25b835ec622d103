package dev.sluice.spring;

import dev.sluice.api.Codec;
import dev.sluice.api.Queue;
import dev.sluice.api.RedisUnavailableException;
import dev.sluice.core.Queues;
import java.lang.reflect.Type;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentSkipListSet;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.core.ParameterizedTypeReference;

/**
 * Opens queues with their settings from {@code sluice.queues.NAME}. Inject it for names that are
 * known only at run time. Opening takes round trips, so keep the queue. A queue that has settings,
 * and is first opened after the start, needs {@code sluice.queues.NAME.optional=true}.
 *
 * <p>Payloads go through a bean of type {@link Codec} for their type if there is one. Otherwise a
 * {@code String} is UTF-8, a {@code byte[]} is stored as it is, and the rest is JSON: through the
 * application's Jackson 3 mapper, or else its Jackson 2 mapper, or else {@link Codec#json(Class)}.
 */
public final class QueueFactory {
  private static final Logger LOG = LoggerFactory.getLogger(QueueFactory.class);
  private static final String DEFAULT_STYLE = "reliable";

  private final Queues queues;
  private final SluiceProperties properties;
  private final Codecs codecs;
  private final Set<String> openedAtStart = new ConcurrentSkipListSet<>();
  private volatile boolean started;

  QueueFactory(Queues queues, SluiceProperties properties, BeanFactory beans) {
    this.queues = queues;
    this.properties = properties;
    this.codecs = new Codecs(beans);
    properties.queues().forEach((name, queue) -> queue.check(name, queues.styles()));
  }

  /** Opens a queue, creating it if need be. */
  public <T> Queue<T> open(String name, Class<T> type) {
    return openTyped(name, type);
  }

  /** The same as {@link #open(String, Class)}, for a generic type. */
  public <T> Queue<T> open(String name, ParameterizedTypeReference<T> type) {
    return openTyped(name, type.getType());
  }

  @SuppressWarnings("unchecked") // The codec is chosen for this very type.
  <T> Queue<T> openTyped(String name, Type type) {
    if (!started) {
      openedAtStart.add(name);
    }
    QueueProperties settings = properties.queue(name);
    String style =
        settings.style() != null ? settings.style() : storedStyle(name).orElse(DEFAULT_STYLE);
    return queues.open(
        name, style, (Codec<T>) codecs.of(type), options -> settings.applyTo(name, options));
  }

  private Optional<String> storedStyle(String name) {
    try {
      return queues.styleOf(name);
    } catch (RedisUnavailableException e) {
      if (!properties.redis().connectLater()) {
        throw e;
      }
      LOG.warn(
          "Redis is away, so queue \"{}\" is opened as {}: set {}style if it has another style",
          name,
          DEFAULT_STYLE,
          QueueProperties.prefix(name));
      return Optional.empty();
    }
  }

  /** Ends the start. Settings for a queue that nothing has opened likely have a misspelt name. */
  void refuseUnusedSettings() {
    started = true;
    for (String name : properties.queues().keySet()) {
      if (!openedAtStart.contains(name) && !properties.queue(name).optional()) {
        String prefix = QueueProperties.prefix(name);
        throw Property.wrong(
            prefix + "*",
            ("The application opens no queue \"%s\" at start, only %s. Correct the name, or set"
                    + " %soptional=true if it is opened later or only in another profile")
                .formatted(name, openedAtStart, prefix));
      }
    }
  }
}
