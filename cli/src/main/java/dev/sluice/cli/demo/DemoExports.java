package dev.sluice.cli.demo;

import dev.sluice.api.Codec;
import dev.sluice.api.Delivery;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;

/** The demo's long jobs, which report progress, write a log and return a result. */
final class DemoExports {
  /** More than the worker runs at once, so that some wait. */
  static final int UNFINISHED = 5;

  private final AtomicInteger started = new AtomicInteger();

  void handle(Delivery<String> job) throws InterruptedException {
    ThreadLocalRandom random = ThreadLocalRandom.current();
    // Every third one is short, so that a visitor soon has a result to look at.
    int pages = started.getAndIncrement() % 3 == 0 ? 2 : 30;
    int rows = 0;
    for (int page = 1; page <= pages; page++) {
      job.progress(100.0 * (page - 1) / pages, "Writing page " + page + " of " + pages);
      Thread.sleep(random.nextLong(300, 1500));
      rows += random.nextInt(400, 500);
      job.log("Page " + page + " is written, " + rows + " rows so far");
    }
    job.setResult(
        "{\"file\":\"exports/" + job.id() + ".csv\",\"rows\":" + rows + "}", Codec.string());
  }
}
