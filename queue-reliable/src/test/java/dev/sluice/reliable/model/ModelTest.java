package dev.sluice.reliable.model;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.PushOptions;
import dev.sluice.api.admin.Limits;
import dev.sluice.api.admin.State;
import dev.sluice.api.status.History;
import dev.sluice.core.Redis;
import dev.sluice.testkit.RedisServer;
import java.time.Duration;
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
  private static final Duration DAY = Duration.ofDays(1);

  private static RedisServer server;

  private interface Step {
    void makeOn(Twins twins) throws InterruptedException;
  }

  private enum Rule {
    NONE,
    AWAITED,
    LASTING,
    DEBOUNCED,
    DEBOUNCED_AND_AWAITED
  }

  private record Push(
      String id, boolean front, int priority, String group, boolean delayed, Rule rule) {
    PushOptions options() {
      PushOptions options = PushOptions.defaults().withPriority(priority);
      options = id.isEmpty() ? options : options.withId(id);
      options = front ? options.toFront() : options;
      options = group.isEmpty() ? options : options.withGroup(group);
      PushOptions timed = delayed ? options.withDueAt(FAR) : options;
      String chosenId = id.isEmpty() ? "a" : id;
      return switch (rule) {
        case NONE -> timed;
        case AWAITED -> timed.toAwait();
        case LASTING -> timed.withId(id.isEmpty() ? "c" : id).withUniqueFor(DAY);
        case DEBOUNCED -> options.withId(chosenId).withDebounce(DAY);
        case DEBOUNCED_AND_AWAITED -> options.withId(chosenId).withDebounce(DAY).toAwait();
      };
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
    play(moves, Twins::compareCounts);
    assertThat(server.command("HGET", "{q}:meta", "format")).isEqualTo("1");
  }

  @Property(
      tries = 120,
      seed = "20261224",
      edgeCases = EdgeCasesMode.NONE,
      afterFailure = AfterFailureMode.PREVIOUS_SEED)
  void everyJobHasTheStatusThatTheModelGivesIt(@ForAll("trackedMoves") List<Move> moves)
      throws InterruptedException {
    play(
        moves,
        twins -> {
          twins.compareCounts();
          twins.compareStatuses();
        });
  }

  private static void play(List<Move> moves, Step comparison) throws InterruptedException {
    server.flush();
    try (Redis redis = Redis.connect(server.url())) {
      Twins twins = new Twins(redis, "q");
      for (Move move : moves) {
        move.step().makeOn(twins);
        comparison.makeOn(twins);
      }
      twins.compareListings();
      twins.drain();
      comparison.makeOn(twins);
      twins.clearTracking();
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
    return sequencesOf(plainMoves());
  }

  @Provide
  Arbitrary<List<Move>> trackedMoves() {
    Arbitrary<Integer> pick = Arbitraries.integers().between(0, 40);
    Arbitrary<String> id = Arbitraries.of("a", "b", "c");
    Arbitrary<History> history =
        Combinators.combine(Arbitraries.of(true, false), Arbitraries.of(1, 3, 1000))
            .as((isOn, most) -> History.off().withOn(isOn).withMaxJobs(most));
    return sequencesOf(
        Arbitraries.frequencyOf(
            Tuple.of(50, plainMoves()),
            Tuple.of(18, batches(Arbitraries.of(Rule.class))),
            Tuple.of(8, just("run the delayed", ModelTest::runDelayed)),
            Tuple.of(
                12,
                Combinators.combine(
                        Arbitraries.of(0, 1, 9), Arbitraries.of(Model.Ending.class), pick)
                    .as(ModelTest::reportAndSettle)),
            Tuple.of(8, pick.map(n -> new Move("cancel " + n, twins -> twins.cancel(n)))),
            Tuple.of(
                4,
                pick.map(
                    n -> new Move("await " + n, twins -> twins.await(n, ModelTest::isAwaited)))),
            Tuple.of(3, history.map(to -> new Move(to.toString(), twins -> twins.setHistory(to)))),
            Tuple.of(3, id.map(one -> new Move("release " + one, twins -> twins.releaseId(one)))),
            Tuple.of(1, id.map(one -> new Move("forget " + one, twins -> twins.forget(one))))));
  }

  private static Arbitrary<List<Move>> sequencesOf(Arbitrary<Move> moves) {
    return moves.list().ofMaxSize(120).withSizeDistribution(RandomDistribution.uniform());
  }

  /** The moves that leave a queue in format 1. */
  private static Arbitrary<Move> plainMoves() {
    Arbitrary<Integer> few = Arbitraries.of(1, 2, 3, 5);
    Arbitrary<Integer> pick = Arbitraries.integers().between(0, 40);
    Arbitrary<State> state = Arbitraries.of(State.class);
    return Arbitraries.frequencyOf(
        Tuple.of(20, batches(Arbitraries.just(Rule.NONE))),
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
                        new Move("requeue " + from + " " + n, twins -> twins.requeue(from, n)))),
        Tuple.of(1, just("pause", twins -> twins.setPaused(true))),
        Tuple.of(4, just("resume", twins -> twins.setPaused(false))),
        Tuple.of(
            3,
            limits().map(limits -> new Move(limits.toString(), twins -> twins.setLimits(limits)))),
        Tuple.of(1, just("purge", Twins::purge)),
        Tuple.of(12, just("list", Twins::compareListings)));
  }

  private static Arbitrary<Move> batches(Arbitrary<Rule> rules) {
    Arbitrary<Boolean> seldom = Arbitraries.frequency(Tuple.of(4, false), Tuple.of(1, true));
    return Combinators.combine(
            Arbitraries.frequency(
                Tuple.of(3, ""), Tuple.of(1, "a"), Tuple.of(1, "b"), Tuple.of(1, "c")),
            seldom,
            Arbitraries.frequency(
                Tuple.of(5, 0), Tuple.of(1, 1), Tuple.of(1, 1000), Tuple.of(1, -1000)),
            Arbitraries.frequency(Tuple.of(3, ""), Tuple.of(2, "g"), Tuple.of(1, "gh")),
            seldom,
            rules)
        .as(Push::new)
        .list()
        .ofMinSize(1)
        .ofMaxSize(3)
        .map(ModelTest::push);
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

  private static Move reportAndSettle(int age, Model.Ending ending, int report) {
    return new Move(
        "report and " + ending + " " + age, twins -> twins.settle(age, ending, "report " + report));
  }

  /** Without this, a debounced job would seldom be in flight when its id is pushed again. */
  private static void runDelayed(Twins twins) throws InterruptedException {
    twins.requeue(State.DELAYED);
    twins.pull(5, false);
  }

  private static boolean isAwaited(String id) {
    return server.command("HEXISTS", "{q}:awaited", id).equals(1L);
  }

  private static Arbitrary<Move> just(String words, Step step) {
    return Arbitraries.just(new Move(words, step));
  }
}
