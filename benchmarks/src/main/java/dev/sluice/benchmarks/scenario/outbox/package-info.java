/** Jobs that commit with a transaction on PostgreSQL. */
@NullMarked
package dev.sluice.benchmarks.scenario.outbox;

import org.jspecify.annotations.NullMarked;
