package dev.sluice.api.internal.context;

import dev.sluice.api.Interceptor;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** See {@link Interceptor#carrying}. */
public final class ThreadLocalCarrier extends Carrier {
  private final ThreadLocal<String> local;

  /** Takes the header's name, and where each thread keeps its value. */
  public ThreadLocalCarrier(String header, ThreadLocal<String> local) {
    super(List.of(header));
    this.local = local;
  }

  @Override
  @Nullable String get(String header) {
    return local.get();
  }

  @Override
  void set(String header, @Nullable String value) {
    if (value == null) {
      local.remove();
    } else {
      local.set(value);
    }
  }
}
