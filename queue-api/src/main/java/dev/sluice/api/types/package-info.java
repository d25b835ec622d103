/** Many types of payload in one queue, each with its own handler. */
@NullMarked
package dev.sluice.api.types;

import org.jspecify.annotations.NullMarked;
