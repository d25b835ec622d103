/** Carries a script to the server that owns its keys. Not API. */
@NullMarked
package dev.sluice.core.internal.link.transport;

import org.jspecify.annotations.NullMarked;
