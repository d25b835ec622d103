package dev.sluice.reliable.internal;

import dev.sluice.api.Feature;
import dev.sluice.api.Guarantee;
import dev.sluice.api.PushResult;
import dev.sluice.core.spi.Args;
import dev.sluice.core.spi.Call;
import dev.sluice.core.spi.Claim;
import dev.sluice.core.spi.Exchange;
import dev.sluice.core.spi.Ids;
import dev.sluice.core.spi.Outcome;
import dev.sluice.core.spi.Outgoing;
import dev.sluice.core.spi.QueueContext;
import dev.sluice.core.spi.Reply;
import dev.sluice.core.spi.Script;
import dev.sluice.core.spi.Settlement;
import dev.sluice.core.spi.Store;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.BiPredicate;
import java.util.stream.Stream;

/** Pushes and exchanges the jobs of one queue. */
public final class ReliableStore implements Store {
  private static final Script PUSH = Script.load(ReliableStore.class, "push");
  private static final Script EXCHANGE = Script.load(ReliableStore.class, "exchange");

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
  }

  @Override
  public List<PushResult> push(Call call, List<Outgoing> items, int following) {
    boolean allNew =
        items.stream().allMatch(item -> !item.options().needs(Feature.IDS) && Ids.isOwn(item.id()));
    Args args =
        new Args().add(call).add(context.name()).add(following).add(allNew).add(items.size());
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
    for (Reply duplicate : context.runPush(PUSH, args).asList()) {
      results.set(duplicate.asInt(), new PushResult(items.get(duplicate.asInt()).id(), true));
    }
    return results;
  }

  @Override
  public Exchange.Result exchange(Exchange exchange) {
    Reply reply = context.run(EXCHANGE, arguments(exchange));
    List<Claim> claims = ClaimedJobs.read(context, reply.get(0), exchange.suspectFrom());
    long tick = reply.get(5).asLong();
    Duration nextDue =
        Stream.of(reply.get(4).asLong(), tick == 0 ? schedules.fireDue().toNanos() / 1000 : tick)
            .filter(micros -> micros >= 0)
            .min(Comparator.naturalOrder())
            .map(micros -> Duration.ofNanos(TimeUnit.MICROSECONDS.toNanos(micros)))
            .orElse(null);
    return new Exchange.Result(
        claims,
        refused(exchange, reply.get(1)),
        reply.get(2).asBoolean(),
        nextDue,
        reply.get(3).asBoolean());
  }

  private static Args arguments(Exchange exchange) {
    Args args =
        new Args()
            .add(exchange.call())
            .add(exchange.consumer())
            .add(exchange.lease())
            .add(exchange.maxItems())
            .add(Exchange.MAX_BYTES)
            .add(exchange.sharedLease())
            .add(exchange.acceptsSuspect())
            .add(exchange.suspectFrom())
            .add(exchange.maxLostLeases());
    List<Claim> acks = new ArrayList<>(exchange.settlements().size());
    List<Settlement> others = new ArrayList<>();
    for (Settlement settlement : exchange.settlements()) {
      if (settlement.outcome().kind() == Outcome.Kind.ACK
          && !settlement.claim().options().needs(Feature.GROUPS)) {
        acks.add(settlement.claim());
      } else {
        others.add(settlement);
      }
    }
    addByToken(args, acks);
    List<List<Settlement>> alike =
        runs(
            others,
            (a, b) ->
                a.claim().token().equals(b.claim().token()) && a.outcome().equals(b.outcome()));
    args.add(alike.size());
    for (List<Settlement> run : alike) {
      Outcome outcome = run.get(0).outcome();
      args.add(run.get(0).claim().token())
          .addCounted(run.stream().map(settlement -> settlement.claim().id()).toList())
          .add(outcome.kind().name())
          .add(outcome.delay())
          .add(outcome.error())
          .add(outcome.stackTrace());
    }
    addByToken(args, exchange.renewals());
    return args;
  }

  private static void addByToken(Args args, List<Claim> claims) {
    Map<String, List<String>> ids = new LinkedHashMap<>();
    claims.forEach(
        claim -> ids.computeIfAbsent(claim.token(), token -> new ArrayList<>()).add(claim.id()));
    args.add(ids.size());
    ids.forEach((token, ofToken) -> args.add(token).addCounted(ofToken));
  }

  /** Cuts a list, with its order kept, wherever two neighbours are not alike. */
  private static <E> List<List<E>> runs(List<E> all, BiPredicate<E, E> alike) {
    List<List<E>> runs = new ArrayList<>();
    int start = 0;
    for (int end = 1; end <= all.size(); end++) {
      if (end == all.size() || !alike.test(all.get(start), all.get(end))) {
        runs.add(all.subList(start, end));
        start = end;
      }
    }
    return runs;
  }

  private static Set<Claim> refused(Exchange exchange, Reply tokensAndIds) {
    if (tokensAndIds.size() == 0) {
      return Set.of();
    }
    Set<List<String>> refused = new HashSet<>();
    for (int i = 0; i < tokensAndIds.size(); i += 2) {
      refused.add(List.of(tokensAndIds.get(i).asText(), tokensAndIds.get(i + 1).asText()));
    }
    return exchange.claimsWhere(claim -> refused.contains(List.of(claim.token(), claim.id())));
  }
}
