package dev.sluice.okq;

import java.util.concurrent.atomic.AtomicLong;

/** An amount that many threads draw on, such as bytes of memory. */
final class Budget {
  private final long limit;
  private final AtomicLong used = new AtomicLong();

  Budget(long limit) {
    this.limit = limit;
  }

  boolean tryTake(long amount) {
    return used.getAndUpdate(now -> now + amount <= limit ? now + amount : now) + amount <= limit;
  }

  /** Takes an amount even if that overdraws the budget. */
  void take(long amount) {
    used.addAndGet(amount);
  }

  void giveBack(long amount) {
    if (amount > 0) {
      used.addAndGet(-amount);
    }
  }

  boolean isSpent() {
    return used.get() >= limit;
  }

  long limit() {
    return limit;
  }

  long used() {
    return used.get();
  }
}
