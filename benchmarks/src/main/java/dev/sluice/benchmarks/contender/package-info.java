/** Sluice and its rivals, each behind the same interfaces. */
@NullMarked
package dev.sluice.benchmarks.contender;

import org.jspecify.annotations.NullMarked;
