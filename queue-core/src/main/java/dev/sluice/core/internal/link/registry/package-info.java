/** The lists of a namespace's queues and consumers. Not API. */
@NullMarked
package dev.sluice.core.internal.link.registry;

import org.jspecify.annotations.NullMarked;
