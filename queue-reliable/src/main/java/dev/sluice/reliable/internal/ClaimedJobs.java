package dev.sluice.reliable.internal;

import dev.sluice.core.spi.Args;
import dev.sluice.core.spi.Claim;
import dev.sluice.core.spi.QueueContext;
import dev.sluice.core.spi.Reply;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Turns the claims in an exchange's reply into {@link Claim}s, and fetches the rest of long
 * payloads.
 */
final class ClaimedJobs {
  private record Claimed(String id, String token, JobRecord job, @Nullable Reply past) {
    Claim with(byte[] payload, int suspectFrom) {
      int failures = past == null ? 0 : past.get(1).asInt();
      String error = past == null || failures == 0 ? null : past.get(3).asText();
      boolean suspect = past != null && past.get(2).asInt() >= suspectFrom;
      return new Claim(id, token, payload, job.options, job.enqueuedAt, failures, error, suspect);
    }
  }

  private ClaimedJobs() {}

  static List<Claim> read(QueueContext context, Reply reply, int suspectFrom) {
    List<Claimed> all = claimed(reply);
    Iterator<Reply> rests = rests(context, all).iterator();
    List<Claim> claims = new ArrayList<>(all.size());
    for (Claimed claimed : all) {
      if (!claimed.job().hasRest()) {
        claims.add(claimed.with(claimed.job().head, suspectFrom));
        continue;
      }
      // A job whose rest has gone or changed was deleted just now, and is no longer ours to run.
      Reply rest = rests.next();
      if (!rest.isNil() && claimed.job().owns(rest.asBytes())) {
        claims.add(claimed.with(claimed.job().joinedWith(rest.asBytes()), suspectFrom));
      }
    }
    return claims;
  }

  private static List<Claimed> claimed(Reply reply) {
    List<String> tokens = reply.get(0).asList().stream().map(Reply::asText).toList();
    Reply ids = reply.get(1);
    Reply records = reply.get(2);
    Reply[] pasts = new Reply[ids.size()];
    reply.get(3).asList().forEach(past -> pasts[past.get(0).asInt()] = past);
    List<Claimed> all = new ArrayList<>(pasts.length);
    for (int i = 0; i < pasts.length; i++) {
      String token = tokens.get(tokens.size() == 1 ? 0 : i);
      JobRecord job = JobRecord.parse(records.get(i).asBytes());
      all.add(new Claimed(ids.get(i).asText(), token, job, pasts[i]));
    }
    return all;
  }

  private static List<Reply> rests(QueueContext context, List<Claimed> all) {
    Args ids = new Args();
    for (Claimed claimed : all) {
      if (claimed.job().hasRest()) {
        ids.add(claimed.id());
      }
    }
    return ids.values().isEmpty()
        ? List.of()
        : context.link().readHash(context.key("overflow"), ids).asList();
  }
}
