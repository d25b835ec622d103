package dev.sluice.reliable.model;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.PushOptions;
import dev.sluice.api.admin.Limits;
import dev.sluice.api.admin.State;
import dev.sluice.core.Redis;
import dev.sluice.testkit.RedisServer;
import java.time.Instant;
import java.util.List;
import net.jqwik.api.AfterFailureMode;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.EdgeCasesMode;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.RandomDistribution;
import net.jqwik.api.Tag;
import net.jqwik.api.Tuple;
import net.jqwik.api.lifecycle.AfterContainer;
import net.jqwik.api.lifecycle.BeforeContainer;

/** Random sequences of moves, with the features in combination, against {@link Model}. */
@Tag("slow")
class ModelTest {
  private static final Instant FAR = Instant.parse("2100-01-01T00:00:00Z");

  private static RedisServer server;

  private interface Step {
    void makeOn(Twins twins) throws InterruptedException;
  }

  private record Push(String id, boolean front, int priority, String group, boolean delayed) {
    PushOptions options() {
      PushOptions options = PushOptions.defaults().withPriority(priority);
      options = id.isEmpty() ? options : options.withId(id);
      options = front ? options.toFront() : options;
      options = group.isEmpty() ? options : options.withGroup(group);
      return delayed ? options.withDueAt(FAR) : options;
    }
  }

  /** A step with the words that a failure's report shows for it. */
  private record Move(String words, Step step) {
    @Override
    public String toString() {
      return "\n" + words;
    }
  }

  @BeforeContainer
  static void startRedis() {
    server = RedisServer.start();
  }

  @AfterContainer
  static void stopRedis() {
    server.close();
  }

  @Property(
      tries = 80,
      seed = "20261221",
      edgeCases = EdgeCasesMode.NONE,
      afterFailure = AfterFailureMode.PREVIOUS_SEED)
  void theQueueDoesWhatTheModelDoes(@ForAll("moves") List<Move> moves) throws InterruptedException {
    server.flush();
    try (Redis redis = Redis.connect(server.url())) {
      Twins twins = new Twins(redis, "q");
      for (Move move : moves) {
        move.step().makeOn(twins);
        twins.compareCounts();
      }
      twins.compareListings();
      twins.drain();
    }
    assertThat((List<?>) server.command("KEYS", "{q}:*"))
        .map(String::valueOf)
        .isSubsetOf("{q}:meta", "{q}:receipts");
  }

  @Example
  void aJobThatWasRunEarlyDoesNotWaitAgainWhenItIsRevivedBehindItsGroup()
      throws InterruptedException {
    PushOptions grouped = PushOptions.defaults().withGroup("g");
    try (Redis redis = Redis.connect(server.url())) {
      Twins twins = new Twins(redis, "revived");
      twins.push(List.of(grouped.withDueAt(FAR), grouped));
      twins.requeue(State.DELAYED);
      twins.pull(1, false);
      twins.settle(0, Model.Ending.GIVE_UP);
      twins.requeue(State.DEAD);
      twins.drain();
    }
  }

  @Provide
  Arbitrary<List<Move>> moves() {
    Arbitrary<Integer> few = Arbitraries.of(1, 2, 3, 5);
    Arbitrary<Integer> pick = Arbitraries.integers().between(0, 40);
    Arbitrary<State> state = Arbitraries.of(State.class);
    return Arbitraries.frequencyOf(
            Tuple.of(20, pushes().list().ofMinSize(1).ofMaxSize(3).map(ModelTest::push)),
            Tuple.of(14, few.map(max -> new Move("pull " + max, twins -> twins.pull(max, false)))),
            Tuple.of(7, few.map(max -> new Move("lose " + max, twins -> twins.pull(max, true)))),
            Tuple.of(
                30,
                Combinators.combine(Arbitraries.of(0, 1, 2, 9), Arbitraries.of(Model.Ending.class))
                    .as(
                        (age, ending) ->
                            new Move(ending + " " + age, twins -> twins.settle(age, ending)))),
            Tuple.of(8, pick.map(n -> new Move("delete " + n, twins -> twins.delete(n)))),
            Tuple.of(8, state.map(all -> new Move("requeue " + all, twins -> twins.requeue(all)))),
            Tuple.of(
                4,
                Combinators.combine(state, pick)
                    .as(
                        (from, n) ->
                            new Move(
                                "requeue " + from + " " + n, twins -> twins.requeue(from, n)))),
            Tuple.of(1, just("pause", twins -> twins.setPaused(true))),
            Tuple.of(4, just("resume", twins -> twins.setPaused(false))),
            Tuple.of(
                3,
                limits()
                    .map(limits -> new Move(limits.toString(), twins -> twins.setLimits(limits)))),
            Tuple.of(1, just("purge", Twins::purge)),
            Tuple.of(12, just("list", Twins::compareListings)))
        .list()
        .ofMaxSize(120)
        .withSizeDistribution(RandomDistribution.uniform());
  }

  private static Arbitrary<Push> pushes() {
    Arbitrary<Boolean> seldom = Arbitraries.frequency(Tuple.of(4, false), Tuple.of(1, true));
    return Combinators.combine(
            Arbitraries.frequency(
                Tuple.of(3, ""), Tuple.of(1, "a"), Tuple.of(1, "b"), Tuple.of(1, "c")),
            seldom,
            Arbitraries.frequency(
                Tuple.of(5, 0), Tuple.of(1, 1), Tuple.of(1, 1000), Tuple.of(1, -1000)),
            Arbitraries.frequency(Tuple.of(3, ""), Tuple.of(2, "g"), Tuple.of(1, "gh")),
            seldom)
        .as(Push::new);
  }

  private static Arbitrary<Limits> limits() {
    Limits none = Limits.none();
    return Arbitraries.of(
        none,
        none.withMaxInFlight(2),
        none.withMaxDepth(6),
        none.withMaxInFlight(4).withMaxDepth(12));
  }

  private static Move push(List<Push> batch) {
    return new Move(
        batch.toString(), twins -> twins.push(batch.stream().map(Push::options).toList()));
  }

  private static Arbitrary<Move> just(String words, Step step) {
    return Arbitraries.just(new Move(words, step));
  }
}
