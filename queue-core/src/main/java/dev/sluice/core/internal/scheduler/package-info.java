/**
 * A worker's decisions: which queue to ask, for how many items, what to hand back and when to wake.
 *
 * <p>Nothing here does I/O, starts a thread or reads a clock. Each method is given the time, in
 * nanoseconds, and the caller holds one lock around all of them.
 */
@NullMarked
package dev.sluice.core.internal.scheduler;

import org.jspecify.annotations.NullMarked;
