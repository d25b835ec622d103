package dev.sluice.spring.internal.properties;

/** What a push does when its thread is in a transaction. */
public enum TransactionMode {
  /** It goes to Redis at once. */
  NONE,
  /** It is kept in memory, and goes to Redis after the commit. */
  AFTER_COMMIT,
  /** It commits with the transaction, as a row of the outbox. */
  OUTBOX
}
