package dev.sluice.block;

import dev.sluice.api.Guarantee;
import dev.sluice.api.PushOptions;
import dev.sluice.api.PushResult;
import dev.sluice.core.spi.Args;
import dev.sluice.core.spi.Call;
import dev.sluice.core.spi.Claim;
import dev.sluice.core.spi.Exchange;
import dev.sluice.core.spi.Outgoing;
import dev.sluice.core.spi.QueueContext;
import dev.sluice.core.spi.Reply;
import dev.sluice.core.spi.Script;
import dev.sluice.core.spi.Settlement;
import dev.sluice.core.spi.Store;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A block queue's data. A claim's token is its ticket: "id target since token consumer". */
final class BlockStore implements Store {
  private static final Script EXCHANGE = Script.load(BlockStore.class, "exchange");
  private static final Script PUSH = Script.load(BlockStore.class, "push");

  private final QueueContext context;
  private final BlockOptions options;

  BlockStore(QueueContext context, BlockOptions options) {
    this.context = context;
    this.options = options;
  }

  @Override
  public Guarantee guarantee() {
    return Guarantee.AT_LEAST_ONCE;
  }

  @Override
  public void check(Outgoing item) {
    item.options().blocks().ifPresent(range -> Member.checkBlock(range.last()));
  }

  @Override
  public boolean shareOneLimit(List<Outgoing> items) {
    return items.stream().allMatch(item -> alike(item.options(), items.get(0).options()));
  }

  @Override
  public List<PushResult> push(Call call, List<Outgoing> items, int following) {
    Args args = new Args().add(call).add(context.name());
    args.add(options.processable.low()).add(options.processable.high());
    args.add(options.unprocessable.low()).add(options.unprocessable.high());
    args.add(following);
    for (Outgoing item : items) {
      args.add(Member.rangeOf(item.options()).first());
      args.add(Member.encode(item.options(), 0, 0, item.payload()));
    }
    long submission = context.runPush(PUSH, args).asLong() * 1000;
    return IntStream.range(0, items.size())
        .mapToObj(i -> new PushResult(Member.idOf(submission + i), false))
        .toList();
  }

  @Override
  public Exchange.Result exchange(Exchange exchange) {
    List<Settlement> others = exchange.otherSettlements();

    Args args = new Args().add(exchange.call()).add(exchange.consumer());
    args.add(exchange.call().token()).add(exchange.maxItems()).add(exchange.lease());
    args.add(exchange.acceptsSuspect()).add(exchange.suspectFrom()).add(exchange.maxLostLeases());
    args.addCounted(exchange.acks().stream().map(Claim::token).toList());
    args.add(others.size());
    for (Settlement other : others) {
      args.add(other.claim().token()).add(other.outcome().kind().name());
      args.add(other.outcome().error()).add(other.outcome().stackTrace());
    }
    args.addCounted(exchange.renewals().stream().map(Claim::token).toList());

    Reply reply = context.run(EXCHANGE, args);
    Reply wait = reply.get(5);
    return new Exchange.Result(
        claims(reply.get(1), reply.get(2).asText(), reply.get(3), exchange.suspectFrom()),
        refused(reply.get(0), exchange),
        reply.get(4).asBoolean(),
        wait.isNil() ? null : Duration.ofMillis(wait.asLong()),
        reply.get(6).asBoolean());
  }

  private static boolean alike(PushOptions one, PushOptions other) {
    return (one.priority() > 0) == (other.priority() > 0)
        && Member.rangeOf(one).first() == Member.rangeOf(other).first();
  }

  private static Set<Claim> refused(Reply tickets, Exchange exchange) {
    if (tickets.size() == 0) {
      return Set.of();
    }
    Set<String> refused = tickets.asList().stream().map(Reply::asText).collect(Collectors.toSet());
    return exchange.claimsWhere(claim -> refused.contains(claim.token()));
  }

  private static List<Claim> claims(Reply members, String hold, Reply histories, int suspectFrom) {
    if (members.size() == 0) {
      return List.of();
    }
    long target = Long.parseLong(hold.substring(1, hold.indexOf(' ', 1)));
    Map<Integer, Reply> pasts = new HashMap<>();
    histories.asList().forEach(past -> pasts.put(past.get(0).asInt(), past));
    List<Claim> claims = new ArrayList<>(members.size());
    for (int i = 0; i < members.size(); i++) {
      Member member = new Member(members.get(i));
      String id = member.id();
      Reply past = pasts.get(i);
      claims.add(
          new Claim(
              id,
              id + hold,
              member.payload(),
              member.options(target),
              member.submittedAt(),
              member.retries(),
              past == null || member.retries() == 0 ? null : past.get(2).asText(),
              past != null && past.get(1).asInt() >= suspectFrom));
    }
    return claims;
  }
}
