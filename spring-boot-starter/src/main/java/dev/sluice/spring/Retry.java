package dev.sluice.spring;

import java.lang.annotation.Documented;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/** A rule in {@link QueueWorker#retry}. Its times can hold <code>${placeholders}</code>. */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({})
public @interface Retry {
  /**
   * The exceptions that it is for, with their subclasses. A {@code @Transactional} method is rolled
   * back for them, even if they are checked. Default: all that have no other rule.
   */
  Class<? extends Throwable>[] on() default {};

  /** The wait after the first failure, such as {@code 30s}. Default: the queue's waits. */
  String delay() default "";

  /** Makes the wait double with each failure, up to this. Default: it stays the same. */
  String maxDelay() default "";

  /** How many runs may fail, the first included. Default: the method's. */
  int maxAttempts() default 0;
}
