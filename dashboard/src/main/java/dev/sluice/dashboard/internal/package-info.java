/** The dashboard's parts, and the JSON and words that it shares with the command. Not API. */
@NullMarked
package dev.sluice.dashboard.internal;

import org.jspecify.annotations.NullMarked;
