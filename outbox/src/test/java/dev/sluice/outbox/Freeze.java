package dev.sluice.outbox;

import dev.sluice.databases.WatchedDataSource;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;

/** Holds a relay's thread once, at the first statement with a given beginning. */
final class Freeze implements WatchedDataSource.Watcher, AutoCloseable {
  static final String READ = "SELECT id,";
  static final String DELETE = "DELETE";

  private final String start;
  private final boolean isBefore;
  private final AtomicBoolean reached = new AtomicBoolean();
  private final CompletableFuture<Void> thawed = new CompletableFuture<>();

  private Freeze(String start, boolean isBefore) {
    this.start = start;
    this.isBefore = isBefore;
  }

  static Freeze beforeStatement(String start) {
    return new Freeze(start, true);
  }

  static Freeze afterStatement(String start) {
    return new Freeze(start, false);
  }

  @Override
  public void before(String sql) {
    holdIf(isBefore && sql.startsWith(start));
  }

  @Override
  public void after(String sql) {
    holdIf(!isBefore && sql.startsWith(start));
  }

  void awaitReached() {
    Fixture.eventually().untilTrue(reached);
  }

  /** Lets the thread go on. */
  @Override
  public void close() {
    thawed.complete(null);
  }

  private void holdIf(boolean matches) {
    if (matches && !reached.getAndSet(true)) {
      thawed.join();
    }
  }
}
