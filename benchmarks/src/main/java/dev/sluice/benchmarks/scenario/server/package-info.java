/** The dashboard and the okq server. */
@NullMarked
package dev.sluice.benchmarks.scenario.server;

import org.jspecify.annotations.NullMarked;
