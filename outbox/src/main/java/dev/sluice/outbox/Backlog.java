package dev.sluice.outbox;

import java.time.Duration;
import java.util.Map;

/**
 * The committed rows of one namespace that still wait in the table.
 *
 * @param rows how many there are
 * @param oldestAge how long ago the oldest was pushed; zero if there is none
 * @param failingRows how many of them have been refused
 * @param errors one of the errors of each queue that has such rows, by the queue's name
 */
public record Backlog(long rows, Duration oldestAge, long failingRows, Map<String, String> errors) {
  /** Copies the map. */
  public Backlog {
    errors = Map.copyOf(errors);
  }
}
