/** The readings of all queues that browsers share, and their history. */
@NullMarked
package dev.sluice.dashboard.internal.sampling;

import org.jspecify.annotations.NullMarked;
