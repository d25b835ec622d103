package dev.sluice.system.contract.shortest;

import dev.sluice.api.Guarantee;
import dev.sluice.api.PushOptions;
import dev.sluice.api.PushResult;
import dev.sluice.core.spi.Args;
import dev.sluice.core.spi.Call;
import dev.sluice.core.spi.Claim;
import dev.sluice.core.spi.Exchange;
import dev.sluice.core.spi.Ids;
import dev.sluice.core.spi.Outgoing;
import dev.sluice.core.spi.QueueContext;
import dev.sluice.core.spi.Reply;
import dev.sluice.core.spi.Script;
import dev.sluice.core.spi.Store;
import java.util.List;
import java.util.Set;

/** Keeps each payload under an id, and the ids in a sorted set by their payloads' sizes. */
record ShortestStore(QueueContext context) implements Store {
  private static final Script PUSH = Script.load(ShortestStore.class, "push");
  private static final Script POP = Script.load(ShortestStore.class, "pop");

  @Override
  public Guarantee guarantee() {
    return Guarantee.AT_MOST_ONCE;
  }

  @Override
  public String newId(byte[] payload) {
    return Ids.next();
  }

  // docs:start new-style-push
  @Override
  public List<PushResult> push(Call call, List<Outgoing> items, int following) {
    Args args = new Args().add(call);
    items.forEach(item -> args.add(item.id()).add(item.payload()));
    context.runPush(PUSH, args);
    return items.stream().map(item -> new PushResult(item.id(), false)).toList();
  }

  // docs:end

  @Override
  public Exchange.Result exchange(Exchange exchange) {
    Args args = new Args().add(exchange.call()).add(exchange.maxItems()).add(Exchange.MAX_BYTES);
    Reply reply = context.run(POP, args);
    List<Claim> claims = reply.get(0).asList().stream().map(ShortestStore::claim).toList();
    return new Exchange.Result(
        claims, Set.of(), reply.get(1).asBoolean(), null, reply.get(2).asBoolean());
  }

  private static Claim claim(Reply row) {
    return new Claim(
        row.get(0).asText(),
        "",
        row.get(1).asBytes(),
        PushOptions.defaults(),
        null,
        0,
        null,
        false);
  }
}
