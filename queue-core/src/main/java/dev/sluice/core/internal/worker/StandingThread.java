package dev.sluice.core.internal.worker;

import java.util.concurrent.Semaphore;

/** One thread that keeps the JVM alive while any worker runs. All other threads are daemons. */
final class KeepAlive {
  private static int workers;
  private static Semaphore allEnded = new Semaphore(0);

  private KeepAlive() {}

  static synchronized void workerStarted() {
    if (workers == 0) {
      allEnded = new Semaphore(0);
      Thread thread = new Thread(allEnded::acquireUninterruptibly, "sluice-worker-keep-alive");
      thread.setDaemon(false);
      thread.start();
    }
    workers++;
  }

  static synchronized void workerEnded() {
    if (--workers == 0) {
      allEnded.release();
    }
  }
}
