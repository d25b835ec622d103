/** Reads cron expressions, finds their ticks and puts them in words. Not API. */
@NullMarked
package dev.sluice.api.internal.cron;

import org.jspecify.annotations.NullMarked;
