package dev.sluice.core.internal.link.registry;

import dev.sluice.api.admin.Timings;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;

/**
 * The wait and run times of some queues. As text they are a line for each queue: the two histograms
 * and the name, with a tab between them. No name holds a control character.
 */
final class RunTimes {
  private record OfQueue(Histogram waited, Histogram ran) {}

  private final Map<String, OfQueue> queues = new ConcurrentHashMap<>();

  void add(String queue, long waitedMillis, long ranNanos) {
    OfQueue times = of(queue);
    if (waitedMillis >= 0) {
      times.waited().add(TimeUnit.MILLISECONDS.toMicros(waitedMillis));
    }
    times.ran().add(ranNanos / 1000);
  }

  /** Adds the times that {@link #drain} gave, here or in another process. */
  void addAll(String text) {
    text.lines()
        .map(line -> line.split("\t", 3))
        .filter(parts -> parts.length == 3)
        .forEach(
            parts -> {
              of(parts[2]).waited().addAll(parts[0]);
              of(parts[2]).ran().addAll(parts[1]);
            });
  }

  /** Takes the times out, as text. That is empty if nothing has run. */
  String drain() {
    StringBuilder text = new StringBuilder();
    queues.forEach(
        (queue, times) -> {
          String ran = times.ran().drain();
          if (!ran.isEmpty()) {
            text.append(times.waited().drain())
                .append('\t')
                .append(ran)
                .append('\t')
                .append(queue)
                .append('\n');
          }
        });
    return text.toString();
  }

  Map<String, Timings> timings() {
    Map<String, Timings> all = new TreeMap<>();
    queues.forEach(
        (queue, times) ->
            all.put(
                queue,
                new Timings(
                    times.ran().total(),
                    times.waited().total() == 0 ? null : times.waited().percentiles(),
                    times.ran().percentiles())));
    return all;
  }

  private OfQueue of(String queue) {
    OfQueue known = queues.get(queue);
    return known != null
        ? known
        : queues.computeIfAbsent(queue, name -> new OfQueue(new Histogram(), new Histogram()));
  }
}
