/** How soon a job starts. */
@NullMarked
package dev.sluice.benchmarks.scenario.latency;

import org.jspecify.annotations.NullMarked;
