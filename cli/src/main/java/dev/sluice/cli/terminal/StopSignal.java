package dev.sluice.cli.terminal;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandleProxies;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** SIGTERM or Ctrl-C, for a command that has something to finish first. */
public final class StopSignal {
  // A wrapper such as sudo or timeout can pass on a Ctrl-C that has already arrived directly.
  private static final Duration SAME_PRESS = Duration.ofMillis(100);

  private final CompletableFuture<Boolean> secondCtrlC = new CompletableFuture<>();
  private final CompletableFuture<Boolean> requested = new CompletableFuture<>();
  private final List<String> signals;
  private volatile long requestedAt;

  /** Takes the names of the signals that it stands for, such as TERM. */
  public StopSignal(String... signals) {
    this.signals = List.of(signals);
  }

  /** From now on, a signal asks the command to stop, and no longer ends the process. */
  public void heed() {
    signals.forEach(this::trap);
  }

  public void request() {
    if (!isRequested()) {
      requestedAt = System.nanoTime();
      requested.complete(true);
    }
  }

  /** Requests a stop, or if one is under way, asks for it to be cut short. */
  public void ctrlC() {
    if (isRequested() && System.nanoTime() - requestedAt > SAME_PRESS.toNanos()) {
      secondCtrlC.complete(true);
    }
    request();
  }

  public void onSecondCtrlC(Runnable action) {
    var unused = secondCtrlC.thenRun(action);
  }

  public boolean isRequested() {
    return requested.isDone();
  }

  public void onRequest(Runnable action) {
    var unused = requested.thenRun(action);
  }

  public void awaitRequest() {
    requested.join();
  }

  public boolean comesWithin(Duration time) {
    return requested.copy().completeOnTimeout(false, time.toMillis(), TimeUnit.MILLISECONDS).join();
  }

  /**
   * A shutdown hook could not choose the exit code. This is by reflection because the compiler's
   * warning about {@code sun.misc.Signal}, which the JDK keeps for this use, can't be suppressed.
   */
  private void trap(String name) {
    try {
      Class<?> signal = Class.forName("sun.misc.Signal");
      Class<?> handler = Class.forName("sun.misc.SignalHandler");
      MethodHandle request =
          MethodHandles.lookup()
              .bind(
                  this,
                  name.equals("INT") ? "ctrlC" : "request",
                  MethodType.methodType(void.class));
      signal
          .getMethod("handle", signal, handler)
          .invoke(
              null,
              signal.getConstructor(String.class).newInstance(name),
              MethodHandleProxies.asInterfaceInstance(
                  handler, MethodHandles.dropArguments(request, 0, signal)));
    } catch (ReflectiveOperationException expected) {
      // This platform has no such signal, or keeps it for itself.
    }
  }
}
