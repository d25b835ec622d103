/** Scenarios about a queue that tenants share. */
@NullMarked
package dev.sluice.benchmarks.scenario.tenants;

import org.jspecify.annotations.NullMarked;
