package dev.sluice.cli.serve;

import dev.sluice.cli.action.Action;
import dev.sluice.cli.action.Connection;
import dev.sluice.cli.terminal.CommandException;
import dev.sluice.cli.terminal.Terminal;
import dev.sluice.core.Redis;
import dev.sluice.dashboard.Dashboard;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Supplier;
import picocli.CommandLine.Mixin;

/**
 * A subcommand that runs servers until it is told to stop. A further server joins in {@link
 * #prepare}.
 */
public abstract class ServerAction implements Action {
  protected final Connection connection;
  protected final Terminal terminal;

  @Mixin final DashboardFlags dashboardFlags = new DashboardFlags();

  private final Deque<Runnable> closers = new ArrayDeque<>();
  private final List<String> notes = new ArrayList<>();

  protected ServerAction(Connection connection, Terminal terminal) {
    this.connection = connection;
    this.terminal = terminal;
  }

  /** Connects to Redis, after starting it if that is this command's job. */
  protected abstract Redis connect() throws IOException;

  /** Starts what else the command runs. */
  protected void prepare(Redis redis) throws IOException {}

  @Override
  public final void run() throws IOException {
    terminal.stop().heed();
    try {
      PrometheusMetrics metrics = new PrometheusMetrics();
      connection.observer = metrics.observer();
      Redis redis = connect();
      atStop(redis::close);
      Dashboard dashboard =
          dashboardFlags.start(redis, terminal, metrics.scraper(redis, this::atStop));
      atStop(dashboard::close);
      prepare(redis);
      terminal.say("Dashboard: " + dashboard.url());
      notes.forEach(terminal::say);
      terminal.say("Ctrl-C stops it.");
      terminal.stop().awaitRequest();
      terminal.tell("Stopping the servers. Ctrl-C again stops at once.");
    } finally {
      closeAll();
    }
  }

  /**
   * Starts a server, and adds the flags that help to its refusal of an address or of open access.
   */
  static <S> S listen(Supplier<S> start, String addressFlags, String accessFlags) {
    try {
      return start.get();
    } catch (UncheckedIOException e) {
      throw new CommandException(e.getMessage() + " (" + addressFlags + ")", e);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(e.getMessage() + " (" + accessFlags + ")", e);
    }
  }

  /** Adds a step of the shutdown. They run last to first, so Redis outlives what uses it. */
  protected final void atStop(Runnable closer) {
    closers.push(closer);
  }

  /** Adds a line to what is printed once everything runs. */
  protected final void note(String line) {
    notes.add(line);
  }

  private void closeAll() {
    if (!closers.isEmpty()) {
      try {
        closers.pop().run();
      } finally {
        closeAll();
      }
    }
  }
}
