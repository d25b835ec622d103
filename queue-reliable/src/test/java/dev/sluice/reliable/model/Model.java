package dev.sluice.reliable.model;

import dev.sluice.api.PushOptions;
import dev.sluice.api.admin.Limits;
import dev.sluice.api.admin.QueueStats;
import dev.sluice.api.admin.State;
import dev.sluice.api.status.JobOutcome;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** What a reliable queue should do, in plain collections. No delay ends while a test runs. */
final class Model {
  static final int MAX_ATTEMPTS = 3;
  static final int MAX_LOST_LEASES = 3;
  private static final int SUSPECT_FROM = 2;

  /** One delivery of a job, which is equal only to itself. */
  static final class Hold {
    final Job job;
    final boolean lapsed;

    Hold(Job job, boolean lapsed) {
      this.job = job;
      this.lapsed = lapsed;
    }
  }

  /** The ways to settle a delivery. */
  enum Ending {
    ACK,
    NACK,
    FAIL,
    RETRY_LATER,
    GIVE_UP,
    SNOOZE,
    SNOOZE_LONG
  }

  final Map<String, Job> jobs = new LinkedHashMap<>();
  final Tracking tracking = new Tracking();
  boolean paused;
  Limits limits = Limits.none();

  private final Map<Integer, Deque<Job>> levels = new TreeMap<>(Comparator.reverseOrder());

  /** For each group that has a job under way, the jobs behind that one. */
  private final Map<String, List<Job>> groups = new TreeMap<>();

  private final List<Job> retries = new ArrayList<>();
  private final List<Job> timed = new ArrayList<>();
  private final List<Hold> holds = new ArrayList<>();
  private final List<Job> dead = new ArrayList<>();
  private long pushed;
  private long acked;
  private long failed;
  private long lost;

  boolean hasRoomFor(long newJobs) {
    int waiting = in(State.READY).size() + in(State.DELAYED).size();
    return newJobs == 0 || waiting + newJobs <= limits.maxDepth().orElse(Long.MAX_VALUE);
  }

  boolean isTaken(String id) {
    return jobs.containsKey(id) || tracking.lasting.contains(id);
  }

  /** Returns false for a duplicate. */
  boolean push(String id, String payload, PushOptions options) {
    Job job = new Job(id, payload, options);
    boolean isNew = !isTaken(id);
    if (isNew) {
      pushed++;
      tracking.kept.remove(id);
      options.uniqueFor().ifPresent(time -> tracking.lasting.add(id));
      jobs.put(id, job);
      admit(job, job.front);
    } else if (options.debounce().isPresent() && !tracking.lasting.contains(id)) {
      isNew = debounce(jobs.get(id), job);
    }
    if (options.isAwaited() && jobs.containsKey(id)) {
      tracking.awaited.add(id);
    }
    return isNew;
  }

  /**
   * One pull takes at most one job that is suspected of crashing its consumers, and goes past the
   * others.
   */
  List<Hold> pull(int max, boolean lapses) {
    recover();
    List<Hold> taken = new ArrayList<>();
    int suspects = 0;
    for (Job job : line()) {
      boolean atLimit = holds.size() >= limits.maxInFlight().orElse(Long.MAX_VALUE);
      if (paused || atLimit || taken.size() == max) {
        break;
      }
      if (job.lostLeases >= SUSPECT_FROM && ++suspects > 1) {
        continue;
      }
      level(job).remove(job);
      Hold hold = new Hold(job, lapses);
      holds.add(hold);
      taken.add(hold);
    }
    return taken;
  }

  /**
   * A lapsed hold can still be settled, until a pull recovers its job. The report, unless it is
   * null, is a line for the job's log and also the run's result.
   */
  boolean settle(Hold hold, Ending ending, String report) {
    boolean held = holds.remove(hold);
    if (held && report != null) {
      hold.job.log.add(report);
      hold.job.result = ending == Ending.ACK ? report : null;
    }
    if (held) {
      end(hold.job, ending);
    }
    return held;
  }

  boolean delete(String id) {
    Job job = jobs.remove(id);
    if (job == null) {
      return false;
    }
    tracking.awaited.remove(id);
    tracking.lasting.remove(id);
    if (takeOut(job)) {
      releaseGroup(job);
    }
    return true;
  }

  void cancel(String id) {
    Job job = jobs.get(id);
    if (in(State.IN_FLIGHT).contains(job)) {
      job.cancelRequested = true;
      job.nextRun = null;
    } else if (job != null && !dead.contains(job)) {
      jobs.remove(id);
      if (takeOut(job)) {
        releaseGroup(job);
      }
      tracking.cancelled++;
      tracking.finish(job, JobOutcome.CANCELLED, false);
    }
  }

  int requeue(State state, Predicate<Job> chosen) {
    List<Job> some = in(state).stream().filter(chosen).toList();
    switch (state) {
      case READY -> {
        return 0;
      }
      case IN_FLIGHT, STUCK -> putBack(some);
      case DELAYED -> some.forEach(this::runNow);
      case DEAD -> some.forEach(this::revive);
    }
    return some.size();
  }

  int purge() {
    int count = jobs.size();
    Stream.of(jobs, levels, groups).forEach(Map::clear);
    Stream.of(retries, timed, holds, dead).forEach(List::clear);
    Stream.of(tracking.awaited, tracking.lasting).forEach(Set::clear);
    return count;
  }

  /** The jobs of a state, in the order that they are listed. */
  List<Job> in(State state) {
    return switch (state) {
      case READY ->
          Stream.concat(line().stream(), groups.values().stream().flatMap(List::stream)).toList();
      case DELAYED -> Stream.concat(retries.stream(), timed.stream()).toList();
      case IN_FLIGHT -> holds.stream().map(hold -> hold.job).toList();
      case STUCK -> holds.stream().filter(hold -> hold.lapsed).map(hold -> hold.job).toList();
      case DEAD -> List.copyOf(dead);
    };
  }

  /** The ready jobs that wait for nothing but a consumer. */
  List<Job> line() {
    return levels.values().stream().flatMap(Deque::stream).toList();
  }

  QueueStats.Totals totals() {
    return new QueueStats.Totals(pushed, acked, failed, lost, 0);
  }

  /** Returns whether this adds a run. */
  private boolean debounce(Job old, Job job) {
    if (in(State.IN_FLIGHT).contains(old)) {
      boolean isFirst = old.nextRun == null;
      old.nextRun = job;
      return isFirst;
    }
    jobs.put(job.id, job);
    boolean staysInGroup = old.group != null && old.group.equals(job.group);
    if (staysInGroup && groups.containsKey(old.group) && groups.get(old.group).contains(old)) {
      groups.get(old.group).replaceAll(each -> each.equals(old) ? job : each);
      return false;
    }
    boolean ledItsGroup = takeOut(old);
    if (ledItsGroup && staysInGroup) {
      start(job, job.front);
      return false;
    }
    if (ledItsGroup) {
      releaseGroup(old);
    }
    admit(job, job.front);
    return false;
  }

  /** Takes a job from wherever it stands, and returns whether it led its group. */
  private boolean takeOut(Job job) {
    boolean leadsItsGroup =
        level(job).remove(job) || retries.remove(job) || timed.remove(job) || letGo(job);
    if (!leadsItsGroup && !dead.remove(job)) {
      groups.get(job.group).remove(job);
    }
    return leadsItsGroup;
  }

  private void end(Job job, Ending ending) {
    if (ending == Ending.ACK) {
      acked++;
      endRuns(List.of(job), JobOutcome.SUCCEEDED);
      return;
    }
    boolean isFailure = Set.of(Ending.FAIL, Ending.RETRY_LATER, Ending.GIVE_UP).contains(ending);
    failed += isFailure ? 1 : 0;
    if (endMarked(List.of(job)).isEmpty()) {
      return;
    }
    if (isFailure && (++job.failures >= MAX_ATTEMPTS || ending == Ending.GIVE_UP)) {
      bury(job);
    } else if (ending == Ending.RETRY_LATER || ending == Ending.SNOOZE_LONG) {
      retries.add(job);
    } else {
      add(level(job), job, ending == Ending.NACK);
    }
  }

  /** Ends the jobs that were cancelled or have a next run, and returns the others. */
  private List<Job> endMarked(List<Job> left) {
    List<Job> cancelled = left.stream().filter(job -> job.cancelRequested).toList();
    List<Job> others = left.stream().filter(job -> !job.cancelRequested).toList();
    tracking.cancelled += cancelled.size();
    endRuns(cancelled, JobOutcome.CANCELLED);
    endRuns(others.stream().filter(job -> job.nextRun != null).toList(), null);
    return others.stream().filter(job -> job.nextRun == null).toList();
  }

  /** With no outcome, the next runs take these jobs' places and count as no new jobs. */
  private void endRuns(List<Job> ended, JobOutcome outcome) {
    ended.forEach(this::releaseGroup);
    for (Job job : ended) {
      jobs.remove(job.id);
      if (job.nextRun == null) {
        tracking.finish(job, outcome, true);
      } else {
        pushed += outcome == null ? 0 : 1;
        jobs.put(job.id, job.nextRun);
        admit(job.nextRun, job.nextRun.front);
      }
    }
  }

  private void recover() {
    List<Job> back = new ArrayList<>();
    List<Job> outOfLeases = new ArrayList<>();
    for (Job stuck : in(State.STUCK)) {
      lost++;
      letGo(stuck);
      for (Job job : endMarked(List.of(stuck))) {
        (++job.lostLeases < MAX_LOST_LEASES ? back : outOfLeases).add(job);
      }
    }
    outOfLeases.forEach(this::bury);
    putBack(back);
  }

  private void admit(Job job, boolean front) {
    if (job.group != null && groups.containsKey(job.group)) {
      List<Job> behind = groups.get(job.group);
      behind.add(front ? 0 : behind.size(), job);
      return;
    }
    if (job.group != null) {
      groups.put(job.group, new ArrayList<>());
    }
    start(job, front);
  }

  private void start(Job job, boolean front) {
    if (job.waitsForItsTime) {
      timed.add(job);
      timed.sort(Comparator.comparing(each -> each.delay));
    } else {
      add(level(job), job, front);
    }
  }

  private void releaseGroup(Job job) {
    if (job.group == null) {
      return;
    }
    List<Job> behind = groups.get(job.group);
    if (behind.isEmpty()) {
      groups.remove(job.group);
    } else {
      start(behind.remove(0), false);
    }
  }

  private void runNow(Job job) {
    retries.remove(job);
    timed.remove(job);
    job.waitsForItsTime = false;
    level(job).addLast(job);
  }

  private void bury(Job job) {
    dead.add(job);
    releaseGroup(job);
  }

  private void revive(Job job) {
    dead.remove(job);
    job.failures = 0;
    job.lostLeases = 0;
    admit(job, false);
  }

  private void putBack(List<Job> held) {
    held.forEach(this::letGo);
    List<Job> back = endMarked(held);
    for (int i = back.size() - 1; i >= 0; i--) {
      level(back.get(i)).addFirst(back.get(i));
    }
  }

  private boolean letGo(Job job) {
    return holds.removeIf(hold -> hold.job.equals(job));
  }

  private Deque<Job> level(Job job) {
    return levels.computeIfAbsent(job.priority, priority -> new ArrayDeque<>());
  }

  private static void add(Deque<Job> line, Job job, boolean front) {
    if (front) {
      line.addFirst(job);
    } else {
      line.addLast(job);
    }
  }
}
