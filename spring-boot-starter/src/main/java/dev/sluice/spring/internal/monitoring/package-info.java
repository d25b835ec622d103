/** Health, metrics and traces. */
@NullMarked
package dev.sluice.spring.internal.monitoring;

import org.jspecify.annotations.NullMarked;
