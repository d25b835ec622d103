/** The JSON and the durations that the HTTP API shares with the command. Not API. */
@NullMarked
package dev.sluice.dashboard.internal;

import org.jspecify.annotations.NullMarked;
