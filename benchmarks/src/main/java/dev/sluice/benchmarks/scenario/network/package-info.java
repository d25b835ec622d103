/** One worker on many queues, with Redis a millisecond away. */
@NullMarked
package dev.sluice.benchmarks.scenario.network;

import org.jspecify.annotations.NullMarked;
