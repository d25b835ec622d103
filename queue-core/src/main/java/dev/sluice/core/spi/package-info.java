/**
 * What a queue style implements and builds on, and {@link dev.sluice.core.spi.Observer} for metrics
 * and traces. An application needs nothing else from here.
 */
@NullMarked
package dev.sluice.core.spi;

import org.jspecify.annotations.NullMarked;
