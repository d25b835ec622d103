/** Opens, checks and pools the connections to one server. Not API. */
@NullMarked
package dev.sluice.core.internal.link.connection;

import org.jspecify.annotations.NullMarked;
