package dev.sluice.api.internal.context;

import dev.sluice.api.Feature;
import dev.sluice.api.Interceptor;
import dev.sluice.api.PushOptions;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.MDC;

/** See {@link Interceptor#mdc}. */
public final class MdcCarrier extends Carrier {
  /** Takes the keys of the entries to carry. */
  public MdcCarrier(List<String> keys) {
    super(keys);
  }

  // The MDC only labels log lines, which is no reason to refuse a job.
  @Override
  public PushOptions beforePush(Push push) {
    try {
      return push.supports(Feature.HEADERS) ? super.beforePush(push) : push.options();
    } catch (IllegalArgumentException fitsNoHeader) {
      return push.options();
    }
  }

  @Override
  @Nullable String get(String key) {
    return MDC.get(key);
  }

  @Override
  void set(String key, @Nullable String value) {
    if (value == null) {
      MDC.remove(key);
    } else {
      MDC.put(key, value);
    }
  }
}
