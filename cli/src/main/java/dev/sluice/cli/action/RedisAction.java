package dev.sluice.cli.action;

import dev.sluice.cli.terminal.Terminal;
import dev.sluice.core.Redis;
import java.io.IOException;

/** A subcommand that works on a Redis which is already running. */
public abstract class RedisAction implements Action {
  protected final Terminal terminal;
  private final Connection connection;

  protected RedisAction(Connection connection, Terminal terminal) {
    this.connection = connection;
    this.terminal = terminal;
  }

  /** Refuses wrong usage, before Redis is needed. */
  protected void check() {}

  protected abstract void run(Site site) throws IOException;

  @Override
  public final void run() throws IOException {
    check();
    try (Redis redis = connection.connect()) {
      run(new Site(redis, terminal));
    }
  }
}
