/** An opened queue at work: pushing, pulling by hand, and ending deliveries. */
@NullMarked
package dev.sluice.core.internal.queue;

import org.jspecify.annotations.NullMarked;
