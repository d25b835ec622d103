/** Serves the dashboard, on its own port or the application's. */
@NullMarked
package dev.sluice.spring.internal.dashboard;

import org.jspecify.annotations.NullMarked;
