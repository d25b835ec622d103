/** Pushes jobs as part of a database transaction. Start with {@link dev.sluice.outbox.Outbox}. */
@NullMarked
package dev.sluice.outbox;

import org.jspecify.annotations.NullMarked;
