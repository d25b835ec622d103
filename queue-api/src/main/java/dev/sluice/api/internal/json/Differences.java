package dev.sluice.api.internal.json;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Finds where a decoded payload differs from the one that was pushed. Arrays are compared by their
 * contents, and an object without an {@code equals} of its own only by its class.
 */
final class Differences {
  /** One place that differs. Its description has no values or keys, which may be secret. */
  record Difference(String path, @Nullable Object sent, @Nullable Object got) {
    boolean isNumberTurnedToText() {
      return (sent instanceof Double || sent instanceof Float)
          && !Double.isFinite(((Number) sent).doubleValue())
          && got instanceof String;
    }

    String describe() {
      return kind(sent).equals(kind(got))
          ? "%s (%s) arrives with another value".formatted(path, kind(sent))
          : "%s is pushed as %s and arrives as %s".formatted(path, kind(sent), kind(got));
    }

    private static String kind(@Nullable Object value) {
      return value == null ? "null" : value.getClass().getTypeName();
    }
  }

  /** Keeps the search well within a thread's stack. */
  private static final int MAX_DEPTH = 100;

  private final List<Difference> found = new ArrayList<>();
  private final Set<Object> visited = Collections.newSetFromMap(new IdentityHashMap<>());

  private Differences() {}

  static List<Difference> between(Object sent, Object got) {
    Differences differences = new Differences();
    differences.compare("payload", sent, got, 0);
    return differences.found;
  }

  private void compare(String path, @Nullable Object sent, @Nullable Object got, int depth) {
    if (depth > MAX_DEPTH) {
      return;
    }
    if (sent instanceof Map<?, ?> left && got instanceof Map<?, ?> right) {
      compareMaps(path, left, right, depth);
    } else if (sent instanceof Collection<?> left && got instanceof Collection<?> right) {
      compareElements(path, left, right, depth);
    } else if (sent instanceof Object[] left && got instanceof Object[] right) {
      compareElements(path, Arrays.asList(left), Arrays.asList(right), depth);
    } else if (sent instanceof Optional<?> left && got instanceof Optional<?> right) {
      compare(path, left.orElse(null), right.orElse(null), depth + 1);
    } else if (sent == null || got == null || sent.getClass() != got.getClass()) {
      addUnlessEqual(path, sent, got);
    } else if (sent.getClass().isArray()) {
      addUnlessEqual(path, sent, got);
    } else if (hasEquals(sent.getClass())) {
      compareFields(path, sent, got, depth);
    }
  }

  private void compareMaps(String path, Map<?, ?> sent, Map<?, ?> got, int depth) {
    if (sent.size() != got.size()) {
      found.add(new Difference("the size of " + path, sent.size(), got.size()));
      return;
    }
    // Jackson keeps the order, which pairs up the entries even where their keys have changed.
    Iterator<? extends Map.Entry<?, ?>> inOrder = got.entrySet().iterator();
    Map<Object, @Nullable Object> byKey = new HashMap<>(got);
    sent.forEach(
        (key, value) -> {
          Map.Entry<?, ?> counterpart = inOrder.next();
          if (byKey.containsKey(key)) {
            compare(path + "[*]", value, byKey.get(key), depth + 1);
          } else {
            compare("a key of " + path, key, counterpart.getKey(), depth + 1);
          }
        });
  }

  private void compareElements(String path, Collection<?> sent, Collection<?> got, int depth) {
    if (sent.size() != got.size()) {
      found.add(new Difference("the size of " + path, sent.size(), got.size()));
    } else if (!(got instanceof Set)) {
      // A set's elements come in another order, so they can't be paired up.
      Iterator<?> counterparts = got.iterator();
      sent.forEach(element -> compare(path + "[*]", element, counterparts.next(), depth + 1));
    }
  }

  private void compareFields(String path, Object sent, Object got, int depth) {
    if (sent.getClass().getName().startsWith("java.")) {
      addUnlessEqual(path, sent, got);
      return;
    }
    if (!visited.add(sent) || sent.equals(got)) {
      return;
    }
    for (Class<?> type = sent.getClass(); type != null; type = type.getSuperclass()) {
      for (Field field : type.getDeclaredFields()) {
        if ((field.getModifiers() & (Modifier.STATIC | Modifier.TRANSIENT)) == 0
            && field.trySetAccessible()) {
          compare(path + "." + field.getName(), read(field, sent), read(field, got), depth + 1);
        }
      }
    }
  }

  private void addUnlessEqual(String path, @Nullable Object sent, @Nullable Object got) {
    if (!Objects.deepEquals(sent, got)) {
      found.add(new Difference(path, sent, got));
    }
  }

  private static @Nullable Object read(Field field, Object owner) {
    try {
      return field.get(owner);
    } catch (IllegalAccessException e) {
      throw new IllegalStateException(e);
    }
  }

  private static boolean hasEquals(Class<?> type) {
    try {
      return type.getMethod("equals", Object.class).getDeclaringClass() != Object.class;
    } catch (NoSuchMethodException e) {
      throw new IllegalStateException(e);
    }
  }
}
