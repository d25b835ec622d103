package dev.sluice.system.fault.history;

import dev.sluice.api.admin.State;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** All that the history says of one item. */
final class Trace {
  /** One delivery. Redis made it at some moment between {@code asked} and {@code received}. */
  static final class Hold {
    final long asked;
    final long received;

    /** When the last request that Redis accepted for it left: until then it was surely held. */
    long heldUntil;

    /** Whether an acknowledgement left and no answer was recorded. */
    boolean ackInDoubt;

    boolean acked;

    /** Whether Redis accepted an outcome. */
    boolean settled;

    /** Whether Redis refused an outcome or a renewal. */
    boolean refused;

    Hold(long asked, long received) {
      this.asked = asked;
      this.received = received;
      this.heldUntil = received;
    }
  }

  final List<Hold> holds = new ArrayList<>(1);
  boolean offered;
  boolean confirmed;
  int runs;

  /** Each state that it was found in at the end. */
  List<State> found = List.of();

  void add(Event event) {
    switch (event.kind()) {
      case PUSHING -> offered = true;
      case PUSHED -> confirmed = true;
      case CLAIMED -> holds.add(new Hold(event.sent(), event.delivery()));
      case DONE -> runs++;
      case ACKING -> holdOf(event).ackInDoubt = true;
      case ACKED, KEPT -> {
        Hold hold = holdOf(event);
        hold.heldUntil = Math.max(hold.heldUntil, event.sent());
        hold.acked |= event.kind() == Event.Kind.ACKED;
        hold.settled = true;
        hold.ackInDoubt = false;
      }
      case REFUSED -> {
        holdOf(event).ackInDoubt = false;
        holdOf(event).refused = true;
      }
      // A renewal can travel beside its item's acknowledgement, so it says nothing of that.
      case RENEWED -> {
        Hold hold = holdOf(event);
        hold.heldUntil = Math.max(hold.heldUntil, event.sent());
      }
      case RENEWAL_REFUSED -> holdOf(event).refused = true;
    }
  }

  void foundIn(State state) {
    found = Stream.concat(found.stream(), Stream.of(state)).toList();
  }

  /** Leaves out a delivery whose renewal was refused only because its own outcome came first. */
  long staleDeliveries() {
    return holds.stream().filter(hold -> hold.refused && !hold.settled).count();
  }

  long acks() {
    return holds.stream().filter(hold -> hold.acked).count();
  }

  /** Whether it has left the queue, after an acknowledgement that Redis did not refuse. */
  boolean endedAcknowledged() {
    return found.isEmpty() && holds.stream().anyMatch(hold -> hold.acked || hold.ackInDoubt);
  }

  private Hold holdOf(Event event) {
    return holds.stream()
        .filter(hold -> hold.received == event.delivery())
        .findFirst()
        .orElseThrow();
  }
}
