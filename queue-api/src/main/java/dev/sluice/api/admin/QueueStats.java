package dev.sluice.api.admin;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A queue's counts at one moment.
 *
 * @param name the queue's name
 * @param style the name of its style
 * @param ready items waiting for a consumer
 * @param delayed items waiting for their time or block
 * @param inFlight items held by consumers, the stuck ones included
 * @param stuck see {@link State#STUCK}
 * @param dead items given up on
 * @param consumers live consumers
 * @param paused whether claiming is paused
 * @param oldestAge how long the item at the head, or the first behind a group, has been ready; null
 *     if none is, or the style can't tell
 * @param totals what has happened so far
 * @param holders who holds the items in flight
 * @param details what else the style has to show
 * @param at the moment, on Redis's clock
 * @param obstacles what keeps its work from running
 */
public record QueueStats(
    String name,
    String style,
    long ready,
    long delayed,
    long inFlight,
    long stuck,
    long dead,
    int consumers,
    boolean paused,
    @Nullable Duration oldestAge,
    Totals totals,
    List<Holder> holders,
    List<Detail> details,
    Instant at,
    Obstacles obstacles) {
  /** Counts with no obstacles. */
  public QueueStats(
      String name,
      String style,
      long ready,
      long delayed,
      long inFlight,
      long stuck,
      long dead,
      int consumers,
      boolean paused,
      @Nullable Duration oldestAge,
      Totals totals,
      List<Holder> holders,
      List<Detail> details,
      Instant at) {
    this(
        name,
        style,
        ready,
        delayed,
        inFlight,
        stuck,
        dead,
        consumers,
        paused,
        oldestAge,
        totals,
        holders,
        details,
        at,
        Obstacles.none());
  }

  /**
   * Counters that only rise, for as long as the queue exists.
   *
   * @param pushed items stored by Sluice; an outside producer's may be missing
   * @param acked items acknowledged, or claimed at most once
   * @param failed failed runs
   * @param lostLeases items recovered from a consumer that vanished
   * @param dropped items removed by a rule, such as expiry, retention or a passed block
   */
  public record Totals(long pushed, long acked, long failed, long lostLeases, long dropped) {}

  /**
   * What one consumer, live or dead, holds.
   *
   * @param consumer its id
   * @param held how many items it holds
   * @param stuck how many of those are stuck
   * @param since when it claimed the oldest
   */
  public record Holder(String consumer, long held, long stuck, Instant since) {}

  /**
   * A figure that is special to a style, such as the current block.
   *
   * @param label what it is, in a few words
   * @param value the figure
   * @param limit the most that it may reach, or 0 if it has no limit
   */
  public record Detail(String label, long value, long limit) {}

  /** The items that are still to be done: ready, delayed and in flight. */
  public long total() {
    return ready + delayed + inFlight;
  }

  /** The count for one state. */
  public long count(State state) {
    return switch (state) {
      case READY -> ready;
      case DELAYED -> delayed;
      case IN_FLIGHT -> inFlight;
      case STUCK -> stuck;
      case DEAD -> dead;
    };
  }
}
