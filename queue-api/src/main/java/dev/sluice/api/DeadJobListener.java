package dev.sluice.api;

/**
 * Hears of the jobs that this process's consumers make dead, once Redis has stored that. If the
 * process ends in between, the job is dead and no listener hears of it.
 */
@FunctionalInterface
public interface DeadJobListener {
  /** May be called on several threads at once. What it throws is logged, and changes nothing. */
  void onDead(DeadJob job) throws Exception;
}
