/** The table: its SQL, and how a job is stored in a row. */
@NullMarked
package dev.sluice.outbox.internal.table;

import org.jspecify.annotations.NullMarked;
