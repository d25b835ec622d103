package dev.sluice.dashboard.internal.routes;

import java.time.Instant;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One step of counting what a bulk action would change. The steps add up.
 *
 * @param nextCursor where to go on, or null at the end
 */
record Count(long count, @Nullable String nextCursor, Map<String, Long> byState, Instant at) {}
