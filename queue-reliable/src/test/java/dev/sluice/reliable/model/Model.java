package dev.sluice.reliable.model;

import dev.sluice.api.PushOptions;
import dev.sluice.api.admin.Limits;
import dev.sluice.api.admin.QueueStats;
import dev.sluice.api.admin.State;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** What a reliable queue should do, in plain collections. No delay ends while a test runs. */
final class Model {
  static final int MAX_ATTEMPTS = 3;
  static final int MAX_LOST_LEASES = 3;
  private static final int SUSPECT_FROM = 2;

  /** A job, which is equal only to itself. */
  static final class Job {
    final String id;
    final String payload;
    final int priority;
    final String group;
    boolean waitsForItsTime;
    int failures;
    int lostLeases;

    Job(String id, String payload, PushOptions options) {
      this.id = id;
      this.payload = payload;
      this.priority = options.priority();
      this.group = options.group().orElse(null);
      this.waitsForItsTime = options.dueAt().isPresent();
    }
  }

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
    GIVE_UP
  }

  final Map<String, Job> jobs = new LinkedHashMap<>();
  boolean paused;
  Limits limits = Limits.none();

  private final Map<Integer, Deque<Job>> levels = new TreeMap<>(Comparator.reverseOrder());

  /** For each group that has a job under way, the jobs behind that one. */
  private final Map<String, Deque<Job>> groups = new TreeMap<>();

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

  /** Returns false for a duplicate. */
  boolean push(String id, String payload, PushOptions options) {
    Job job = new Job(id, payload, options);
    if (jobs.putIfAbsent(id, job) != null) {
      return false;
    }
    pushed++;
    admit(job, options.isFront());
    return true;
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

  /** A lapsed hold can still be settled, until a pull recovers its job. */
  boolean settle(Hold hold, Ending ending) {
    boolean held = holds.remove(hold);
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
    boolean leadsItsGroup =
        level(job).remove(job) || retries.remove(job) || timed.remove(job) || letGo(job);
    if (leadsItsGroup) {
      releaseGroup(job);
    } else if (!dead.remove(job)) {
      groups.get(job.group).remove(job);
    }
    return true;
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
    return count;
  }

  /** The jobs of a state, in the order that they are listed. */
  List<Job> in(State state) {
    return switch (state) {
      case READY ->
          Stream.concat(line().stream(), groups.values().stream().flatMap(Deque::stream)).toList();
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

  private void end(Job job, Ending ending) {
    switch (ending) {
      case ACK -> {
        acked++;
        jobs.remove(job.id);
        releaseGroup(job);
      }
      case NACK -> level(job).addFirst(job);
      case FAIL, RETRY_LATER, GIVE_UP -> {
        failed++;
        if (++job.failures >= MAX_ATTEMPTS || ending == Ending.GIVE_UP) {
          bury(job);
        } else if (ending == Ending.RETRY_LATER) {
          retries.add(job);
        } else {
          level(job).addLast(job);
        }
      }
    }
  }

  private void recover() {
    List<Job> back = new ArrayList<>();
    for (Job job : in(State.STUCK)) {
      lost++;
      if (++job.lostLeases < MAX_LOST_LEASES) {
        back.add(job);
      } else {
        letGo(job);
        bury(job);
      }
    }
    putBack(back);
  }

  private void admit(Job job, boolean front) {
    if (job.group != null && groups.containsKey(job.group)) {
      add(groups.get(job.group), job, front);
      return;
    }
    if (job.group != null) {
      groups.put(job.group, new ArrayDeque<>());
    }
    start(job, front);
  }

  private void start(Job job, boolean front) {
    if (job.waitsForItsTime) {
      timed.add(job);
    } else {
      add(level(job), job, front);
    }
  }

  private void releaseGroup(Job job) {
    if (job.group == null) {
      return;
    }
    Job next = groups.get(job.group).poll();
    if (next == null) {
      groups.remove(job.group);
    } else {
      start(next, false);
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
    for (int i = held.size() - 1; i >= 0; i--) {
      letGo(held.get(i));
      level(held.get(i)).addFirst(held.get(i));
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
