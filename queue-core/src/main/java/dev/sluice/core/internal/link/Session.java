package dev.sluice.core.internal.link;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.RedisOutOfMemoryException;
import dev.sluice.api.RedisUnavailableException;
import dev.sluice.api.SluiceException;
import dev.sluice.core.internal.Threads;
import dev.sluice.core.spi.Args;
import dev.sluice.core.spi.Call;
import dev.sluice.core.spi.Observer;
import dev.sluice.core.spi.Reply;
import dev.sluice.core.spi.Script;
import dev.sluice.core.spi.Subscription;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import redis.clients.jedis.exceptions.JedisConnectionException;
import redis.clients.jedis.exceptions.JedisException;
import redis.clients.jedis.exceptions.JedisNoScriptException;

/** What all namespaces of one connection share: the transport, and threads that end when idle. */
public final class Session implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Session.class);
  private static final ThreadFactory TIMERS = Threads.daemons("timer");
  private static final long IDLE_THREAD_MILLIS = 500;

  private final Transport transport;
  private final String address;
  private final int retries;
  private final int poolSize;
  private final List<Observer> observers;
  private final Duration longestCall;
  private final Deque<CallSequence> lanes = new ConcurrentLinkedDeque<>();
  private final Set<Runnable> onClosing = ConcurrentHashMap.newKeySet();
  private final Set<Runnable> beforeClose = ConcurrentHashMap.newKeySet();
  private final ScheduledThreadPoolExecutor timer =
      new ScheduledThreadPoolExecutor(1, this::newTimerThread);
  private final ExecutorService background =
      new ThreadPoolExecutor(
          0,
          Integer.MAX_VALUE,
          IDLE_THREAD_MILLIS,
          TimeUnit.MILLISECONDS,
          new SynchronousQueue<>(),
          Threads.daemons("background"));
  private final Subscriber subscriber;
  private final KeyWatcher watcher = new KeyWatcher(this);
  private final AtomicBoolean closing = new AtomicBoolean();
  private volatile boolean closed;
  private volatile @Nullable Thread timerThread;

  /** Sets up the transport, which for one server makes no connection yet. */
  public Session(Settings settings) {
    this.address = settings.address();
    this.poolSize = settings.poolSize;
    this.retries = settings.retries;
    this.observers = List.copyOf(settings.observers);
    this.longestCall = settings.timeout.plus(settings.connectTimeout);
    try {
      this.transport = Transport.open(settings);
    } catch (JedisException e) {
      throw Errors.translate(e, address);
    }
    this.subscriber = new Subscriber(transport, this);
    timer.setRemoveOnCancelPolicy(true);
    timer.setKeepAliveTime(IDLE_THREAD_MILLIS, TimeUnit.MILLISECONDS);
    timer.allowCoreThreadTimeOut(true);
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
    return poolSize;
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

  /** The watcher of keys that outside producers write. */
  public KeyWatcher watcher() {
    return watcher;
  }

  /** Whether {@link #close} has begun. */
  public boolean isClosing() {
    return closing.get();
  }

  /** Has {@link #close} run a step first, while Redis can still be used. */
  public void beforeClose(Runnable step) {
    beforeClose.add(step);
  }

  /** Has {@link #close} give a signal, which must not block, before any of its steps. */
  public void onClosing(Runnable signal) {
    onClosing.add(signal);
  }

  /** Takes back a step or a signal. */
  public void forget(Runnable step) {
    onClosing.remove(step);
    beforeClose.remove(step);
  }

  /** Runs a task on another thread, or on this one once the session is closed. */
  public void execute(Runnable task) {
    try {
      background.execute(task);
    } catch (RejectedExecutionException e) {
      task.run();
    }
  }

  /**
   * Waits for a thread to end, and meanwhile fails each call to Redis that it waits in. On the
   * caller's own client, such a call has to run into that client's timeout.
   */
  public void cutShort(Thread thread) {
    long end = System.nanoTime() + 2 * longestCall.toNanos();
    while (thread.isAlive() && System.nanoTime() - end < 0) {
      thread.interrupt();
      transport.hangUp(thread);
      Threads.join(thread, Duration.ofMillis(20));
    }
  }

  @Override
  public void close() {
    if (closing.getAndSet(true)) {
      return;
    }
    onClosing.forEach(Runnable::run);
    // A step can add another, as a handler does that pushes while its worker stops.
    while (!beforeClose.isEmpty()) {
      for (Runnable step : List.copyOf(beforeClose)) {
        beforeClose.remove(step);
        new Guarded("closing", step).run();
      }
    }
    closed = true;
    subscriber.close();
    timer.shutdownNow();
    background.shutdown();
    transport.close();
    Thread ticking = timerThread;
    if (ticking != null) {
      transport.hangUp(ticking);
    }
  }

  boolean isCluster() {
    return transport.isCluster();
  }

  Subscriber subscriber() {
    return subscriber;
  }

  /** Repeats a task until it is cancelled. No exception ends it. */
  Subscription every(Duration interval, String what, Runnable task) {
    if (closed) {
      throw Errors.closed();
    }
    ScheduledFuture<?> future =
        timer.scheduleWithFixedDelay(
            new Guarded(what, task), interval.toNanos(), interval.toNanos(), TimeUnit.NANOSECONDS);
    return () -> future.cancel(false);
  }

  <R> R retrying(Function<Call, R> write) {
    CallSequence lane = lanes.pollFirst();
    if (lane == null) {
      lane = new CallSequence();
    }
    try {
      Call call = lane.next();
      for (int failures = 1; ; failures++) {
        try {
          return write.apply(call);
        } catch (RedisUnavailableException e) {
          if (failures > retries || !Threads.sleep(Threads.backOff(failures))) {
            throw e;
          }
        } catch (RedisOutOfMemoryException e) {
          // A full Redis refuses the repeat before it can look up how the first try ended.
          throw failures == 1
              ? e
              : new RedisUnavailableException(
                  "Redis at "
                      + address
                      + " gave no answer and is now at its maxmemory, so this may or may not be stored",
                  e);
        }
      }
    } finally {
      lanes.addFirst(lane);
    }
  }

  Reply run(Script script, List<String> keys, Args args, boolean replicated) {
    if (closed) {
      throw Errors.closed();
    }
    List<byte[]> keyBytes = new ArrayList<>(keys.size());
    keys.forEach(key -> keyBytes.add(key.getBytes(UTF_8)));
    try {
      try {
        return eval(script, keyBytes, args, replicated);
      } catch (JedisConnectionException e) {
        // A pooled connection may have been closed while it lay idle, and a read is safe to repeat.
        if (!script.isReadOnly() || e.getCause() instanceof SocketTimeoutException) {
          throw e;
        }
        return eval(script, keyBytes, args, replicated);
      }
    } catch (JedisException e) {
      throw Errors.translate(e, address);
    }
  }

  Reply readHash(String key, Args fields) {
    try {
      return new Reply(transport.readHash(key.getBytes(UTF_8), fields.values()));
    } catch (JedisException e) {
      throw Errors.translate(e, address);
    }
  }

  /** Fails unless the server answers and is new enough. */
  void checkVersion() {
    // The field came with Redis 7.0, and reading it needs no permission that our scripts don't.
    byte[] probe = "return redis.REDIS_VERSION".getBytes(UTF_8);
    try {
      if (transport.eval(false, probe, List.of(), List.of(), false) == null) {
        throw new SluiceException(
            "Redis at "
                + address
                + " is older than 7.0: Sluice needs Redis 7.0 or later, or Valkey");
      }
    } catch (JedisException e) {
      throw Errors.translate(e, address);
    }
  }

  private Thread newTimerThread(Runnable task) {
    Thread thread = TIMERS.newThread(task);
    timerThread = thread;
    return thread;
  }

  private Reply eval(Script script, List<byte[]> keys, Args args, boolean replicated) {
    try {
      return new Reply(
          transport.eval(true, script.sha().getBytes(UTF_8), keys, args.values(), replicated));
    } catch (JedisNoScriptException e) {
      return new Reply(
          transport.eval(false, script.source().getBytes(UTF_8), keys, args.values(), replicated));
    }
  }

  /** A background task that reports one failure a minute, and lets none out. */
  private static final class Guarded implements Runnable {
    private static final long BETWEEN_WARNINGS = TimeUnit.MINUTES.toNanos(1);

    private final String what;
    private final Runnable task;
    private long warnedAt = System.nanoTime() - BETWEEN_WARNINGS;

    Guarded(String what, Runnable task) {
      this.what = what;
      this.task = task;
    }

    @Override
    public void run() {
      try {
        task.run();
      } catch (Throwable e) {
        if (System.nanoTime() - warnedAt >= BETWEEN_WARNINGS) {
          warnedAt = System.nanoTime();
          LOG.warn("Failed at {}: {}", what, e.toString());
        }
      }
    }
  }
}
