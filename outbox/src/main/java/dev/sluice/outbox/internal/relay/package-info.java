/** Moves committed rows to Redis. */
@NullMarked
package dev.sluice.outbox.internal.relay;

import org.jspecify.annotations.NullMarked;
