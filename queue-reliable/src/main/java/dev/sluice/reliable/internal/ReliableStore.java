package dev.sluice.reliable.internal;

import dev.sluice.api.Feature;
import dev.sluice.api.Guarantee;
import dev.sluice.api.PushResult;
import dev.sluice.core.spi.Args;
import dev.sluice.core.spi.Call;
import dev.sluice.core.spi.Claim;
import dev.sluice.core.spi.Exchange;
import dev.sluice.core.spi.ExchangeScript;
import dev.sluice.core.spi.Ids;
import dev.sluice.core.spi.Outgoing;
import dev.sluice.core.spi.QueueContext;
import dev.sluice.core.spi.Reply;
import dev.sluice.core.spi.Script;
import dev.sluice.core.spi.Store;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/** Pushes and exchanges the jobs of one queue. */
public final class ReliableStore implements Store {
  private static final Script PUSH = Script.load(ReliableStore.class, "push");
  private static final Script TIME = Script.load(ReliableStore.class, "time");
  private static final ExchangeScript EXCHANGE =
      new ExchangeScript(Script.load(ReliableStore.class, "exchange"), Claim::token, Claim::id);

  private final QueueContext context;
  private final ReliableSchedules schedules;

  /** Starts on an opened queue. */
  public ReliableStore(QueueContext context) {
    this.context = context;
    this.schedules = new ReliableSchedules(context);
  }

  @Override
  public Guarantee guarantee() {
    return Guarantee.AT_LEAST_ONCE;
  }

  @Override
  public String newId(byte[] payload) {
    return Ids.next();
  }

  @Override
  public void check(Outgoing item) {
    Duration expiry = item.options().expiry().orElse(null);
    Duration delay = item.options().delay().orElse(Duration.ZERO);
    if (expiry != null && expiry.compareTo(delay) <= 0) {
      throw new IllegalArgumentException(
          "The job could never run: its expiry counts from the push, and %d ms is not beyond its delay of %d ms"
              .formatted(expiry.toMillis(), delay.toMillis()));
    }
    Instant dueAt = item.options().dueAt().orElse(null);
    // The script refuses this too, but a large push is several scripts. The local clock only spares
    // the other pushes a round trip.
    if (expiry != null && dueAt != null && dueAt.isAfter(Instant.now().plus(expiry))) {
      Duration wait = Duration.between(context.run(TIME, new Args()).asInstant(), dueAt);
      if (expiry.compareTo(wait) < 0) {
        throw new IllegalArgumentException(
            "The job could never run: its expiry counts from the push, and %d ms is not beyond its due time in %d ms"
                .formatted(expiry.toMillis(), wait.toMillis()));
      }
    }
  }

  @Override
  public List<PushResult> push(Call call, List<Outgoing> items, int following) {
    Args args = new Args().add(call).add(context.name()).add(following).add(chosenIdFlags(items));
    args.add(items.size());
    items.forEach(item -> args.add(item.id()));
    args.add(items.size());
    items.forEach(item -> args.add(JobRecord.body(item.payload(), item.options())));
    List<PushResult> results = new ArrayList<>(items.size());
    for (Outgoing item : items) {
      if (item.payload().length > JobRecord.INLINE_BYTES) {
        args.add(results.size()).add(JobRecord.rest(item.payload()));
      }
      results.add(new PushResult(item.id(), false));
    }
    Reply reply = context.runPush(PUSH, args);
    Reply duplicates = reply.get(0);
    Reply replacedIds = reply.get(1);
    for (Reply duplicate : duplicates.asList()) {
      results.set(duplicate.asInt(), new PushResult(items.get(duplicate.asInt()).id(), true));
    }
    for (Reply replaced : replacedIds.asList()) {
      int index = replaced.get(0).asInt();
      Ids.reseedIfOwn(items.get(index).id());
      results.set(index, new PushResult(replaced.get(1).asText(), false));
    }
    return results;
  }

  @Override
  public Exchange.Result exchange(Exchange exchange) {
    ExchangeScript.Answer answer = EXCHANGE.run(context, exchange, new Args());
    Exchange.Result result = answer.result(ClaimedJobs.read(context, answer));
    boolean isScheduleDue = answer.extra().asBoolean();
    return isScheduleDue ? dueWithin(result, schedules.fireDue()) : result;
  }

  private static Exchange.Result dueWithin(Exchange.Result result, Duration time) {
    Duration due = result.nextDue();
    return due != null && due.compareTo(time) <= 0
        ? result
        : new Exchange.Result(
            result.claims(), result.refused(), result.more(), time, result.paused());
  }

  /** A 1 for each id that the caller chose and a 0 for each other, or nothing if it chose none. */
  private static String chosenIdFlags(List<Outgoing> items) {
    StringBuilder flags = new StringBuilder(items.size());
    for (Outgoing item : items) {
      // A caller of the store itself, such as the okq server, gives its id outside the options.
      boolean chosen = item.options().needs(Feature.IDS) || !Ids.isOwn(item.id());
      flags.append(chosen ? '1' : '0');
    }
    return flags.indexOf("1") < 0 ? "" : flags.toString();
  }
}
