/** The server, and the way of each request through its guard to a route. */
@NullMarked
package dev.sluice.dashboard.internal.site;

import org.jspecify.annotations.NullMarked;
