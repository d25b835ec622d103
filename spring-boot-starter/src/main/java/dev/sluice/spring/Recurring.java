package dev.sluice.spring;

import dev.sluice.api.Delivery;
import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Runs a bean's method on a schedule, in one of the application's processes each time. The method
 * takes nothing, or a {@link Delivery}. Set either {@link #cron} or {@link #every}. Texts can hold
 * <code>${placeholders}</code>.
 *
 * <p>The job has a queue of its own, named {@code APPLICATION.NAME} after {@code
 * spring.application.name} and {@link #name}. When the method is renamed or deleted, its schedule
 * is removed some minutes after the last process that had it has stopped.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
public @interface Recurring {
  /**
   * A cron expression of five fields, or six with the second first. {@code -} turns the job off.
   */
  String cron() default "";

  /** The time zone of the cron expression. Default: UTC, so that all processes agree. */
  String zone() default "UTC";

  /** An interval, such as {@code 15m}. */
  String every() default "";

  /** A name that outlasts a renaming of the method. Default: {@code Class.method}. */
  String name() default "";

  /** Whether the ticks that passed with no process alive give one late run. Default: true. */
  boolean catchUp() default true;

  /** Whether a tick still gives a run while the previous run is unfinished. Default: false. */
  boolean overlap() default false;
}
