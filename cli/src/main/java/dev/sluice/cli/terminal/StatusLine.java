package dev.sluice.cli.terminal;

import java.io.PrintStream;
import java.util.Timer;
import java.util.TimerTask;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The last line of a terminal, which shows progress and makes way for all other output. */
final class StatusLine {
  private static final String ERASE = "\r\033[K";
  // A line that wraps can't be erased from its start, so wrapping is off while it is drawn.
  private static final String WRAP_OFF = "\033[?7l";
  private static final String WRAP_ON = "\033[?7h";
  private static final long TICK_MILLIS = 200;

  private final PrintStream screen;
  private String text = "";
  private boolean timed;
  private long startedAt;
  private String shown = "";
  private int writers;
  private boolean recentOutput;
  private @Nullable Timer timer;

  StatusLine(PrintStream screen) {
    this.screen = screen;
  }

  /** Replaces the text. If it is timed, the seconds since the first text follow it. */
  synchronized void show(String text, boolean timed) {
    this.text = text;
    this.timed = timed;
    if (timer == null) {
      startedAt = System.nanoTime();
      recentOutput = false;
      timer = new Timer("sluice-progress", true);
      timer.schedule(
          new TimerTask() {
            @Override
            public void run() {
              tick();
            }
          },
          TICK_MILLIS,
          TICK_MILLIS);
    }
    draw();
  }

  synchronized void remove() {
    if (timer != null) {
      timer.cancel();
      timer = null;
    }
    text = "";
    erase();
  }

  /** Keeps the line off the screen until {@link #afterOutput}. The output itself holds no lock. */
  synchronized void beforeOutput() {
    writers++;
    erase();
  }

  synchronized void afterOutput() {
    writers--;
    // Output can reach the screen a little later through a pipe, so the line waits for a tick.
    recentOutput = true;
  }

  private synchronized void tick() {
    draw();
    recentOutput = false;
  }

  private void draw() {
    long seconds = TimeUnit.NANOSECONDS.toSeconds(System.nanoTime() - startedAt);
    String line = timed && seconds > 0 ? text + " (" + seconds + "s)" : text;
    if (!text.isEmpty() && writers == 0 && !recentOutput && !line.equals(shown)) {
      screen.print(ERASE + WRAP_OFF + line + WRAP_ON);
      shown = line;
    }
  }

  private void erase() {
    if (!shown.isEmpty()) {
      screen.print(ERASE);
      shown = "";
    }
  }
}
