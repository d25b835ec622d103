package dev.sluice.api.internal.context;

import dev.sluice.api.Delivery;
import dev.sluice.api.Interceptor;
import dev.sluice.api.PushOptions;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Copies a thread's values into headers, and from there to the handler's thread for one run. */
abstract class Carrier implements Interceptor {
  private final List<String> headers;

  Carrier(List<String> headers) {
    this.headers = headers;
  }

  abstract @Nullable String get(String header);

  abstract void set(String header, @Nullable String value);

  @Override
  public PushOptions beforePush(Push push) {
    PushOptions options = push.options();
    for (String header : headers) {
      String value = get(header);
      if (value != null && !options.headers().containsKey(header)) {
        options = options.withHeader(header, value);
      }
    }
    return options;
  }

  @Override
  public final void aroundRun(Delivery<?> job, Next next) throws Exception {
    aroundBatch(List.of(job), next);
  }

  @Override
  public final void aroundBatch(List<? extends Delivery<?>> jobs, Next next) throws Exception {
    @Nullable String[] before = new String[headers.size()];
    for (int i = 0; i < before.length; i++) {
      before[i] = get(headers.get(i));
    }
    try {
      // A job with no value clears the thread's, which belongs to whoever ran here before.
      for (String header : headers) {
        set(header, sharedValue(jobs, header));
      }
      next.run();
    } finally {
      for (int i = 0; i < before.length; i++) {
        set(headers.get(i), before[i]);
      }
    }
  }

  private static @Nullable String sharedValue(List<? extends Delivery<?>> jobs, String header) {
    String value = jobs.get(0).headers().get(header);
    for (int i = 1; i < jobs.size(); i++) {
      if (!Objects.equals(value, jobs.get(i).headers().get(header))) {
        return null;
      }
    }
    return value;
  }
}
