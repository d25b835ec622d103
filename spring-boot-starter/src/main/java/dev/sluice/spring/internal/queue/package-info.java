/** Opens queues, and injects them. */
@NullMarked
package dev.sluice.spring.internal.queue;

import org.jspecify.annotations.NullMarked;
