/** What it costs to keep finished jobs, and to wait for their results. */
@NullMarked
package dev.sluice.benchmarks.scenario.results;

import org.jspecify.annotations.NullMarked;
