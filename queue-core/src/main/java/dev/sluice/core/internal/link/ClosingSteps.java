package dev.sluice.core.internal.link;

import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What has to happen before a session's connections close. */
final class ClosingSteps {
  private static final Logger LOG = LoggerFactory.getLogger(ClosingSteps.class);

  private final Set<Runnable> signals = ConcurrentHashMap.newKeySet();
  private final Set<Runnable> steps = ConcurrentHashMap.newKeySet();

  void addSignal(Runnable signal) {
    signals.add(signal);
  }

  void addStep(Runnable step) {
    steps.add(step);
  }

  void forget(Runnable signalOrStep) {
    signals.remove(signalOrStep);
    steps.remove(signalOrStep);
  }

  void run() {
    signals.forEach(ClosingSteps::runLogged);
    // A step can add another, as a handler does that pushes while its worker stops.
    while (!steps.isEmpty()) {
      for (Runnable step : List.copyOf(steps)) {
        steps.remove(step);
        runLogged(step);
      }
    }
  }

  private static void runLogged(Runnable step) {
    try {
      step.run();
    } catch (Throwable e) {
      LOG.warn("Failed at closing: {}", e.toString());
    }
  }
}
