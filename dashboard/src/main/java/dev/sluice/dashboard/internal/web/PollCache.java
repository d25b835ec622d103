package dev.sluice.dashboard.internal.web;

import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Gives all browsers that watch one address the same answer, so that ten cost Redis as much as one.
 */
public final class PollCache {
  private static final long LIFE = Duration.ofMillis(1800).toNanos();
  private static final int MAX_ENTRIES = 64;

  private final Map<String, Entry> entries = new ConcurrentHashMap<>();

  private static final class Entry {
    final long createdAt = System.nanoTime();
    private @Nullable String answer;

    synchronized String get(Supplier<String> source) {
      if (answer == null) {
        answer = source.get();
      }
      return answer;
    }
  }

  /** A recent answer if the request is a poll, or else a new one. */
  public String get(Request request, Supplier<String> source) {
    entries.values().removeIf(entry -> System.nanoTime() - entry.createdAt > LIFE);
    if (!request.isPoll() || entries.size() >= MAX_ENTRIES) {
      return source.get();
    }
    String address =
        request.urls().base() + " " + request.http().path() + "?" + request.http().queryString();
    String key = request.access().writable() + " " + address;
    return entries.computeIfAbsent(key, unused -> new Entry()).get(source);
  }

  /** Forgets all answers. */
  public void clear() {
    entries.clear();
  }
}
