/** Keeps the schedules in Redis in step with the code. */
@NullMarked
package dev.sluice.spring.internal.recurring;

import org.jspecify.annotations.NullMarked;
