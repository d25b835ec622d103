package dev.sluice.core.internal.link;

import dev.sluice.api.DeadJobListener;
import dev.sluice.api.Interceptor;
import dev.sluice.api.RedisUnavailableException;
import dev.sluice.core.internal.Background;
import dev.sluice.core.internal.ConnectionClosedException;
import dev.sluice.core.internal.link.connection.Settings;
import dev.sluice.core.internal.link.registry.Declarations;
import dev.sluice.core.internal.link.transport.ScriptRunner;
import dev.sluice.core.internal.link.transport.Transport;
import dev.sluice.core.internal.link.wakeup.KeyWatcher;
import dev.sluice.core.internal.link.wakeup.Subscriber;
import dev.sluice.core.spi.Args;
import dev.sluice.core.spi.Call;
import dev.sluice.core.spi.Observer;
import dev.sluice.core.spi.Reply;
import dev.sluice.core.spi.Script;
import dev.sluice.core.spi.Subscription;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/** What all namespaces of one connection share. It joins the parts, and closes them in order. */
public final class Session implements AutoCloseable {
  private final Settings settings;
  private final String address;
  private final List<Observer> observers;
  private final Background background;
  private final Transport transport;
  private final ScriptRunner scripts;
  private final ServerCheck check;
  private final Retries retries;
  private final DeferredSteps deferred;
  private final boolean connectsLater;
  private final Subscriber subscriber;
  private final KeyWatcher watcher;
  private final Declarations declarations;
  private final CallsUnderWay calls = new CallsUnderWay();
  private final ClosingSteps closingSteps = new ClosingSteps();
  private final ClosingSteps stepsAfterClose = new ClosingSteps();
  private final PushesAtExit pushesAtExit = new PushesAtExit();
  private final AtomicBoolean closing = new AtomicBoolean();
  private volatile boolean closed;

  /**
   * Makes no connection yet.
   *
   * @param registryKey a key that the user has permission for
   */
  Session(Settings settings, List<Observer> observers, String registryKey, boolean connectsLater) {
    this.connectsLater = connectsLater;
    this.settings = settings;
    this.address = settings.address();
    this.observers = List.copyOf(observers);
    this.background = new Background(settings.threads);
    this.declarations = new Declarations(background);
    this.transport = Transport.open(settings, background);
    this.scripts = new ScriptRunner(transport, address);
    this.check = new ServerCheck(scripts, address, registryKey);
    this.deferred = new DeferredSteps(background, () -> requireUsable(registryKey));
    this.retries = new Retries(settings, () -> closed);
    // A caller's own client has a small pool, which a subscription for each slot would use up.
    UnaryOperator<String> nodeOf =
        settings.client == null ? transport::serverOf : key -> Transport.ONLY_SERVER;
    this.subscriber = new Subscriber(transport, background, nodeOf, address);
    this.watcher = new KeyWatcher(scripts, background, nodeOf);
  }

  /** Where the servers are, with nothing secret. */
  public String address() {
    return address;
  }

  /**
   * Names the server that owns a key now. It does no I/O, never blocks and never throws. On a
   * caller's own Cluster client, whose nodes we can't see, it names the key's slot.
   */
  public String serverOf(String key) {
    return transport.serverOf(key);
  }

  /** How many calls to one server can be under way at once. */
  public int connectionsPerServer() {
    return settings.poolSize;
  }

  /**
   * Runs the work with this thread's calls on a small pool of their own, so that they never wait
   * for a connection behind ordinary calls. On a caller's own client it just runs the work.
   */
  public <R> R onReservedConnection(Supplier<R> work) {
    return transport.onReservedConnection(work);
  }

  /** Those who watch its queues. */
  public List<Observer> observers() {
    return observers;
  }

  /** The interceptors of all its queues. */
  public List<Interceptor> interceptors() {
    return settings.interceptors;
  }

  /** Those who hear of the dead jobs of all its queues. */
  public List<DeadJobListener> deadJobListeners() {
    return settings.deadJobListeners;
  }

  /** The watcher of keys that outside producers write. */
  public KeyWatcher watcher() {
    return watcher;
  }

  /** The schedules and limits that were declared through it. */
  public Declarations declarations() {
    return declarations;
  }

  /** Its threads. */
  public Background background() {
    return background;
  }

  /** What holds up the JVM's exit for pushes that are on their way. */
  public PushesAtExit pushesAtExit() {
    return pushesAtExit;
  }

  /**
   * Runs a step now. If this may connect later and Redis is away, it runs once Redis is reached.
   */
  public void whenConnected(Runnable step) {
    if (!connectsLater) {
      step.run();
    } else if (!check.hasPassed() || !deferred.isEmpty()) {
      deferred.add(step);
    } else {
      try {
        step.run();
      } catch (RedisUnavailableException e) {
        deferred.add(step);
      }
    }
  }

  /** Whether {@link #close} has begun. */
  public boolean isClosing() {
    return closing.get();
  }

  /** Has {@link #close} run a step first, while Redis can still be used. */
  public void beforeClose(Runnable step) {
    closingSteps.addStep(step);
  }

  /** Has {@link #close} give a signal, which must not block, before any of its steps. */
  public void onClosing(Runnable signal) {
    closingSteps.addSignal(signal);
  }

  /** Takes back a step or a signal. */
  public void forget(Runnable step) {
    closingSteps.forget(step);
  }

  /** Runs a task on another thread, or on this one if the session is closed or no thread starts. */
  public void execute(Runnable task) {
    background.execute(task);
  }

  /** Runs the closing steps, gives other calls a moment to end, and then closes every socket. */
  @Override
  public void close() {
    if (closing.getAndSet(true)) {
      return;
    }
    closingSteps.run();
    declarations.close();
    closed = true;
    subscriber.close();
    calls.awaitNone();
    background.close();
    transport.close();
    pushesAtExit.close();
    stepsAfterClose.run();
  }

  /** Unlike {@link #beforeClose}, this leaves the workers their grace period first. */
  Subscription afterClose(Runnable step) {
    stepsAfterClose.addStep(step);
    return () -> stepsAfterClose.forget(step);
  }

  boolean isSharded() {
    return scripts.isSharded();
  }

  Subscription subscribe(String channel, Consumer<String> listener) {
    return subscriber.subscribe(channel, listener);
  }

  <R> R retrying(Function<Call, R> write) {
    return retries.run(write);
  }

  Reply run(Script script, List<String> keys, Args args, boolean replicated) {
    return calls.counting(
        () -> {
          requireUsable(keys.get(0));
          return scripts.run(script, keys, args, replicated);
        });
  }

  Reply readHash(String key, Args fields) {
    return calls.counting(
        () -> {
          requireUsable(key);
          return scripts.readHash(key, fields);
        });
  }

  ServerReport report(String key) {
    requireUsable(key);
    return check.report(key);
  }

  /**
   * Fails if this is closed. Until a server has been checked, it checks the one that owns the key.
   */
  public void requireUsable(String key) {
    if (closed) {
      throw new ConnectionClosedException();
    }
    check.require(key);
  }
}
