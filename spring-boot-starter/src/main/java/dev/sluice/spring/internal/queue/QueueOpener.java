package dev.sluice.spring.internal.queue;

import dev.sluice.api.Codec;
import dev.sluice.api.Queue;
import dev.sluice.api.QueueOptions;
import dev.sluice.core.Queues;
import dev.sluice.core.Redis;
import dev.sluice.spring.internal.codec.Codecs;
import dev.sluice.spring.internal.properties.Property;
import dev.sluice.spring.internal.properties.QueueProperties;
import dev.sluice.spring.internal.properties.SluiceProperties;
import java.lang.reflect.Type;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.function.UnaryOperator;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.beans.factory.BeanFactory;

/** Opens every queue of the application, with its settings from {@code sluice.queues.NAME}. */
public final class QueueOpener {
  private static final Logger LOG = LoggerFactory.getLogger(QueueOpener.class);
  private static final String DEFAULT_STYLE = "reliable";

  private final Redis redis;
  private final Queues queues;
  private final SluiceProperties properties;
  private final BeanFactory beans;
  private final Codecs codecs;
  private final Set<String> namedAtStart = new ConcurrentSkipListSet<>();
  private final Set<String> withLimitsStored = ConcurrentHashMap.newKeySet();
  private volatile boolean connected;
  private volatile boolean started;

  public QueueOpener(Redis redis, Queues queues, SluiceProperties properties, BeanFactory beans) {
    this.redis = redis;
    this.queues = queues;
    this.properties = properties;
    this.beans = beans;
    this.codecs = new Codecs(beans);
    properties.queues().forEach((name, queue) -> queue.check(name, queues.styles()));
    redis.whenConnected(() -> connected = true);
  }

  /** Opens a queue for the application's own calls. */
  public <T> Queue<T> open(String name, Type type) {
    return openForWorker(name, type, options -> options);
  }

  /**
   * Opens a queue for a worker.
   *
   * @param defaults what the worker's annotations ask for, which properties override
   */
  @SuppressWarnings("unchecked") // The codec is chosen for this very type.
  public <T> Queue<T> openForWorker(String name, Type type, UnaryOperator<QueueOptions> defaults) {
    markAsUsed(name);
    QueueProperties settings = properties.queue(name);
    Queue<T> queue =
        queues.open(
            name,
            settings.style() != null ? settings.style() : storedStyle(name),
            (Codec<T>) codecs.of(type),
            options -> settings.applyTo(name, defaults.apply(options), beans));
    if (withLimitsStored.add(name)) {
      settings.storedSettings(queue.admin()).forEach(redis::whenConnected);
    }
    return queue;
  }

  /** Ends the start. Settings for a queue that nothing has opened likely have a misspelt name. */
  public void refuseUnusedSettings() {
    started = true;
    for (String name : properties.queues().keySet()) {
      if (!namedAtStart.contains(name) && !properties.queue(name).optional()) {
        String prefix = QueueProperties.prefix(name);
        throw Property.wrong(
            prefix + "*",
            ("The application opens no queue \"%s\" at start, only %s. Correct the name, or set"
                    + " %soptional=true if it is opened later or only in another profile")
                .formatted(name, namedAtStart, prefix));
      }
    }
  }

  /** Lets a queue have settings though it is not opened. */
  public void markAsUsed(String name) {
    if (!started) {
      namedAtStart.add(name);
    }
  }

  private String storedStyle(String name) {
    // While Redis is away, asking would cost each queue a timeout.
    if (connected) {
      return queues.styleOf(name).orElse(DEFAULT_STYLE);
    }
    if (queues.styles().size() > 1) {
      LOG.warn(
          "Redis is away, so queue \"{}\" is opened as {}: set {}style if it has another style",
          name,
          DEFAULT_STYLE,
          QueueProperties.prefix(name));
    }
    return DEFAULT_STYLE;
  }
}
