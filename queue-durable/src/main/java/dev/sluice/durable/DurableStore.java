package dev.sluice.durable;

import dev.sluice.api.Guarantee;
import dev.sluice.api.PushOptions;
import dev.sluice.api.QueueOptions;
import dev.sluice.core.spi.Args;
import dev.sluice.core.spi.Claim;
import dev.sluice.core.spi.Exchange;
import dev.sluice.core.spi.Outcome;
import dev.sluice.core.spi.QueueContext;
import dev.sluice.core.spi.Reply;
import dev.sluice.core.spi.Script;
import dev.sluice.core.spi.Settlement;
import dev.sluice.list.internal.ListStore;
import dev.sluice.list.internal.PlainList;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Collectors;

/** A list whose pulled items stay in Redis, under a lease, until they are settled. */
final class DurableStore extends ListStore {
  private static final Script EXCHANGE = Script.load(DurableStore.class, "exchange");
  private static final Script READ_BACK = Script.load(DurableStore.class, "read-back");

  // Tells this handle's claims from those made under the same consumer name before a restart.
  private final long handle = ThreadLocalRandom.current().nextLong();

  DurableStore(PlainList list) {
    super(list);
  }

  @Override
  public Guarantee guarantee() {
    return Guarantee.AT_LEAST_ONCE;
  }

  @Override
  public Exchange.Result exchange(Exchange exchange) {
    Reply reply = list().context().run(EXCHANGE, arguments(exchange));
    long due = reply.get(4).asLong();
    return new Exchange.Result(
        claims(reply, exchange.suspectFrom()),
        refused(exchange, reply.get(2)),
        reply.get(3).asBoolean(),
        due < 0 ? null : Duration.ofMillis(due),
        reply.get(5).asBoolean());
  }

  List<Claim> readBack(String consumer, QueueOptions options) {
    QueueContext context = list().context();
    List<Claim> claims = new ArrayList<>();
    String cursor = "";
    do {
      Args args =
          new Args()
              .add(consumer)
              .add(handle)
              .add(options.lease())
              .add(options.maxLostLeases())
              .add(cursor);
      Reply page = context.link().retrying(call -> context.run(READ_BACK, args));
      claims.addAll(claims(page, Integer.MAX_VALUE));
      cursor = page.get(2).isNil() ? "" : page.get(2).asText();
    } while (!cursor.isEmpty());
    return claims;
  }

  private Args arguments(Exchange exchange) {
    Args args =
        list()
            .addEnds(new Args().add(exchange.call()))
            .add(exchange.call().token())
            .add(exchange.consumer())
            .add(handle)
            .add(exchange.lease())
            .add(exchange.sharedLease())
            .add(exchange.acceptsSuspect())
            .add(exchange.suspectFrom())
            .add(exchange.maxLostLeases())
            .add(exchange.maxItems())
            .addCounted(exchange.acks().stream().map(Claim::token).toList())
            .addCounted(exchange.renewals().stream().map(Claim::token).toList());
    for (Settlement settlement : exchange.otherSettlements()) {
      Outcome outcome = settlement.outcome();
      args.add(settlement.claim().token()).add(outcome.kind().name()).add(outcome.error());
      // A note travels with each claim, so only the dead keep their stack trace.
      args.add(outcome.kind() == Outcome.Kind.DEAD ? outcome.stackTrace() : "");
    }
    return args;
  }

  private static List<Claim> claims(Reply reply, int suspectFrom) {
    Reply held = reply.get(0);
    Note[] notes = new Note[held.size() / 2];
    Arrays.fill(notes, Note.BLANK);
    reply.get(1).asList().forEach(noted -> notes[noted.get(0).asInt()] = Note.read(noted.get(1)));
    List<Claim> claims = new ArrayList<>(notes.length);
    for (int i = 0; i < notes.length; i++) {
      claims.add(
          new Claim(
              "",
              held.get(2 * i).asText(),
              held.get(2 * i + 1).asBytes(),
              PushOptions.defaults(),
              null,
              notes[i].failures(),
              notes[i].lastError(),
              notes[i].lostLeases() >= suspectFrom));
    }
    return claims;
  }

  private static Set<Claim> refused(Exchange exchange, Reply reply) {
    if (reply.size() == 0) {
      return Set.of();
    }
    Set<String> tokens = reply.asList().stream().map(Reply::asText).collect(Collectors.toSet());
    return exchange.claimsWhere(claim -> tokens.contains(claim.token()));
  }
}
