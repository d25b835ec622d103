package dev.sluice.spring.elsewhere;

import dev.sluice.spring.QueueWorker;

/** A subclass in another package, and so its proxy, can't override this method. */
public class HiddenWorker {
  @QueueWorker("q")
  void run(String text) {}
}
