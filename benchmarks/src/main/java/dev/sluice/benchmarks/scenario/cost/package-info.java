/** What jobs cost in memory and CPU time as they pile up. */
@NullMarked
package dev.sluice.benchmarks.scenario.cost;

import org.jspecify.annotations.NullMarked;
