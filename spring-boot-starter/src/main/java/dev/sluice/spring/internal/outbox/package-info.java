/** Queues that take part in the transaction of their caller. */
@NullMarked
package dev.sluice.spring.internal.outbox;

import org.jspecify.annotations.NullMarked;
