package dev.sluice.core.spi;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * All that a consumer has to tell a queue, and ask of it, in one round trip.
 *
 * @param call the same on a repeat, which settles and claims nothing new, but renews again
 * @param consumer the consumer's id
 * @param settlements at most 1,000 deliveries to end
 * @param renewals at most 1,000 deliveries whose lease is to last at least {@code lease} from now.
 *     One that this exchange also settles is not renewed, and is not refused for that
 * @param maxItems how many items to claim, from 0 to 1,000
 * @param lease the lease of renewed and new claims
 * @param sharedLease whether the new claims will be renewed together, so that one lease can serve
 *     all
 * @param acceptsSuspect whether one of the new claims may be {@linkplain Claim#suspect suspect}. A
 *     claim goes past a suspect that it can't take, which stays at the head for another. With only
 *     such suspects left, {@link Result#more} is false. Behind very many of them, a claim can come
 *     back empty with {@code more} set
 * @param maxLostLeases at how many lost leases a recovered item is dead
 * @param recoversLeases whether to take back the items whose leases have ended. If not, such a
 *     lease does not count for {@link Result#nextDue} either. A consumer that could not renew for a
 *     while turns this off, so that it does not take back its own items
 */
public record Exchange(
    Call call,
    String consumer,
    List<Settlement> settlements,
    List<Claim> renewals,
    int maxItems,
    Duration lease,
    boolean sharedLease,
    boolean acceptsSuspect,
    int maxLostLeases,
    boolean recoversLeases) {

  /** The most items in a push, and in each list of an exchange. */
  public static final int MAX_ITEMS = 1000;

  /** A batch of payloads ends with the one that takes it past this size. */
  public static final int MAX_BYTES = 4 << 20;

  /** An exchange that recovers lost leases. */
  public Exchange(
      Call call,
      String consumer,
      List<Settlement> settlements,
      List<Claim> renewals,
      int maxItems,
      Duration lease,
      boolean sharedLease,
      boolean acceptsSuspect,
      int maxLostLeases) {
    this(
        call,
        consumer,
        settlements,
        renewals,
        maxItems,
        lease,
        sharedLease,
        acceptsSuspect,
        maxLostLeases,
        true);
  }

  /**
   * From how many lost leases on an item is suspect. One crash takes innocent items along, so it
   * takes two, unless the limit is too low to wait for that.
   */
  public int suspectFrom() {
    return Math.max(1, Math.min(2, maxLostLeases - 1));
  }

  /** The claims that it acknowledges, in order. A script can take these in bulk. */
  public List<Claim> acks() {
    List<Claim> acks = new ArrayList<>(settlements.size());
    for (Settlement settlement : settlements) {
      if (settlement.outcome().kind() == Outcome.Kind.ACK) {
        acks.add(settlement.claim());
      }
    }
    return acks;
  }

  /** The settlements that are not among the {@link #acks}, in order. */
  public List<Settlement> otherSettlements() {
    return settlements.stream().filter(each -> each.outcome().kind() != Outcome.Kind.ACK).toList();
  }

  /** Those of the settled and renewed claims that pass a test, as for {@link Result#refused}. */
  public Set<Claim> claimsWhere(Predicate<Claim> test) {
    return Stream.concat(settlements.stream().map(Settlement::claim), renewals.stream())
        .filter(test)
        .collect(Collectors.toSet());
  }

  /**
   * The queue's answer.
   *
   * @param claims the claimed items, in the order to run them
   * @param refused those of the settlements and renewals that the consumer no longer held
   * @param more whether asking again at once may give more; if not, the consumer sleeps until a
   *     wake-up, {@code nextDue} or its slow poll
   * @param nextDue how soon time alone will change something, such as a delay or a lease ending
   * @param paused whether the queue is paused or held, so that prefetched items should come back
   * @param cancelled the consumer's items that someone has cancelled: by id, the claim's token
   * @param deaths which items the exchange made dead, where its outcomes don't tell
   */
  public record Result(
      List<Claim> claims,
      Set<Claim> refused,
      boolean more,
      @Nullable Duration nextDue,
      boolean paused,
      Map<String, String> cancelled,
      Deaths deaths) {

    /** An answer with no cancelled items, and no deaths but those that were asked for. */
    public Result(
        List<Claim> claims,
        Set<Claim> refused,
        boolean more,
        @Nullable Duration nextDue,
        boolean paused) {
      this(claims, refused, more, nextDue, paused, Map.of(), Deaths.NONE);
    }

    /** Whether this is one of the {@link #cancelled} deliveries. */
    public boolean cancels(Claim claim) {
      return claim.token().equals(cancelled.get(claim.id()));
    }
  }
}
