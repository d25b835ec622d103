package dev.sluice.dashboard.internal.sampling;

import dev.sluice.core.spi.Args;
import dev.sluice.core.spi.Link;
import dev.sluice.core.spi.Reply;
import dev.sluice.core.spi.Script;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * One kind of sample in Redis: for each queue and range, a capped list that all dashboards share.
 */
final class SampleLists {
  private static final Script RECORD = Script.load(SampleLists.class, "record-sample");
  private static final Script READ = Script.load(SampleLists.class, "read-history");
  private static final Script DELETE = Script.load(SampleLists.class, "delete-history");
  // Samples further apart than so many steps have a gap between them: no dashboard was running.
  private static final int GAP_STEPS = 4;

  /** Figures at a time in Unix milliseconds. One with no figures marks a gap. */
  record Sample(long millis, List<Long> values) {}

  private final Link link;
  private final String kind;

  SampleLists(Link link, String kind) {
    this.link = link;
    this.kind = kind;
  }

  /** Adds to each range that has no sample yet for this step, unless it is given no figures. */
  void record(String queue, Instant at, Function<History.Range, List<Long>> values) {
    Args args = new Args().add(at.toEpochMilli()).add(GAP_STEPS);
    for (History.Range range : History.Range.values()) {
      args.add(range.step()).add(range.length());
      args.add(values.apply(range).stream().map(String::valueOf).collect(Collectors.joining(" ")));
    }
    link.run(RECORD, keys(queue), args);
  }

  /** A sample for each step, oldest first. */
  List<Sample> read(String queue, History.Range range) {
    Reply reply = link.run(READ, Map.of("samples", key(queue, range)), new Args());
    long start = reply.get(0).asLong() - range.length().toMillis();
    long step = range.step().toMillis();
    List<Sample> samples = new ArrayList<>();
    long previous = 0;
    for (Reply entry : reply.get(1).asList()) {
      List<Long> run =
          Pattern.compile(" ").splitAsStream(entry.asText()).map(Long::valueOf).toList();
      long first = run.get(0);
      long last = run.get(1);
      if (last < start) {
        continue;
      }
      if (previous > 0 && first - previous > GAP_STEPS * step) {
        samples.add(new Sample(previous + 1000, List.of()));
      }
      List<Long> values = run.subList(2, run.size());
      for (long millis = Math.max(first, start); millis < last; millis += step) {
        samples.add(new Sample(millis, values));
      }
      samples.add(new Sample(last, values));
      previous = last;
    }
    return samples;
  }

  void delete(String queue) {
    link.run(DELETE, keys(queue), new Args());
  }

  private Map<String, String> keys(String queue) {
    return Map.of("hour", key(queue, History.Range.HOUR), "day", key(queue, History.Range.DAY));
  }

  private String key(String queue, History.Range range) {
    return link.globalKey(kind + ":" + range.name().toLowerCase(Locale.ROOT) + ":" + queue);
  }
}
