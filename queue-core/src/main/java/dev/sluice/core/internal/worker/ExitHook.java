package dev.sluice.core.internal.worker;

/** Runs a task when the JVM is asked to exit, unless the hook has been removed by then. */
final class ExitHook {
  private final Thread thread;

  ExitHook(Runnable task) {
    thread = new Thread(task, "sluice-exit");
  }

  /** Returns false if the JVM is exiting already. */
  boolean add() {
    try {
      Runtime.getRuntime().addShutdownHook(thread);
      return true;
    } catch (IllegalStateException e) {
      return false;
    }
  }

  void remove() {
    try {
      Runtime.getRuntime().removeShutdownHook(thread);
    } catch (IllegalStateException e) {
      WorkerLog.LOG.debug("The JVM is exiting, so the hook stays", e);
    }
  }
}
