/** How many jobs a second one queue carries over loopback. */
@NullMarked
package dev.sluice.benchmarks.scenario.throughput;

import org.jspecify.annotations.NullMarked;
