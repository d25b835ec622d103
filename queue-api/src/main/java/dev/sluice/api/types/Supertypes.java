package dev.sluice.api.types;

import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Finds which of some classes stands for a payload. */
final class Supertypes {
  private Supertypes() {}

  /** The most specific that it is an instance of, if any. Of two unrelated ones, the first. */
  static @Nullable Class<?> nearest(Set<Class<?>> classes, Object payload) {
    if (classes.contains(payload.getClass())) {
      return payload.getClass();
    }
    Class<?> nearest = null;
    for (Class<?> each : classes) {
      if (each.isInstance(payload) && (nearest == null || nearest.isAssignableFrom(each))) {
        nearest = each;
      }
    }
    return nearest;
  }
}
