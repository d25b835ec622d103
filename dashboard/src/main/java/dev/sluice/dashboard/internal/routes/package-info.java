/** The routes of the JSON API. */
@NullMarked
package dev.sluice.dashboard.internal.routes;

import org.jspecify.annotations.NullMarked;
