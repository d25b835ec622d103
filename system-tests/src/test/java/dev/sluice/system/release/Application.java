package dev.sluice.system.release;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * A program that uses one queue. It names only the JDK's types, so that a test can call it
 * whichever {@link Version} of Sluice is behind it.
 */
public interface Application extends AutoCloseable {
  /** What a handler saw. The last error is empty on a first attempt. */
  record Job(
      String id, String payload, int attempt, String lastError, Map<String, String> headers) {}

  /** What an operator sees of a dead item. */
  record Dead(String payload, int failures, int lostLeases, String error, String stackTrace) {}

  /** The queue's totals since it was made. */
  record Totals(long pushed, long acked, long failed, long lostLeases) {}

  /** An item that this program holds. Each call tells whether it still did. */
  interface Held {
    boolean ack();

    boolean fail(Throwable error);
  }

  /** The jar or folder that a class is loaded from. */
  Path originOf(String className);

  void push(List<String> payloads);

  /** Returns whether the id was taken already. */
  boolean pushWithId(String payload, String id, Map<String, String> headers);

  void pushWithPriority(String payload, int priority);

  void pushToGroup(String payload, String group);

  void pushDelayed(String payload, long millis);

  void schedule(String name, long everyMillis, String payload);

  /** Starts a worker, which runs until this program is closed. */
  void startWorker(int concurrency, Consumer<Job> handler);

  /** Runs a worker with one slot until the queue is empty. */
  List<Job> drain();

  /** Claims the next item. It is dead if it then fails for the {@code maxAttempts}th time. */
  Held claim(long leaseMillis, int maxAttempts);

  /** Acknowledges the next item and returns true, if one can be claimed. */
  boolean poll();

  /** The counts that are not 0, by the states' labels. */
  Map<String, Long> counts();

  Totals totals();

  List<Dead> dead();

  long requeueDead();

  void pause();

  void resume();

  int consumers();

  void exportTo(Path file);

  long importFrom(Path file);

  long purge();

  @Override
  void close();
}
