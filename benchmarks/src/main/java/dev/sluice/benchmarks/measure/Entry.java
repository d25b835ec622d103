package dev.sluice.benchmarks.measure;

/** One line of a race: a name, and how to time so many jobs. */
public record Entry(String name, Trial trial) {
  /** The concurrency of every contender but BullMQ, unless a scenario says otherwise. */
  public static final int CONCURRENCY = 16;

  /** One run. */
  @FunctionalInterface
  public interface Trial {
    Sample run(int jobs) throws Exception;
  }

  /** A step of a run. */
  @FunctionalInterface
  public interface Step<T> {
    T run(Jobs jobs) throws Exception;
  }

  /** A way to store jobs. */
  @FunctionalInterface
  public interface Push {
    void run(Jobs jobs) throws Exception;
  }

  public static Entry drain(Bench bench, Contender contender) {
    return drain(bench, contender, Jobs.USUAL_BYTES);
  }

  public static Entry drain(Bench bench, Contender contender, int bytes) {
    return drain(bench, contender, bytes, jobs -> contender.drain(jobs, CONCURRENCY));
  }

  /** Fills an empty queue, and times a drain that returns its nanoseconds. */
  public static Entry drain(Bench bench, Contender contender, int bytes, Step<Long> drain) {
    return new Entry(
        contender.name(),
        count -> {
          reset(bench, contender);
          return fillAndDrain(bench, contender, new Jobs(count, bytes), drain);
        });
  }

  /** One run of a drain, on queues that are open and empty. */
  public static Sample fillAndDrain(Bench bench, Contender contender, Jobs jobs, Step<Long> drain)
      throws Exception {
    contender.pushAll(jobs);
    Sample sample = Sample.of(bench, jobs.count(), () -> drain.run(jobs));
    contender.expectDepth(0);
    return sample;
  }

  /** Times the filling of an empty queue. */
  public static Entry push(Bench bench, Contender contender, Push push) {
    return new Entry(
        contender.name(),
        count -> {
          Jobs jobs = new Jobs(count);
          reset(bench, contender);
          Sample sample = Sample.timing(bench, count, () -> push.run(jobs));
          contender.expectDepth(count);
          return sample;
        });
  }

  public static void reset(Bench bench, Contender contender) throws Exception {
    bench.redis().flushAll();
    contender.open();
  }

  public Entry with(String setting) {
    return new Entry(name + ", " + setting, trial);
  }
}
