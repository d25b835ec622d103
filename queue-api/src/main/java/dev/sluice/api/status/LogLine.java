package dev.sluice.api.status;

import java.time.Instant;

/**
 * A line of a job's log.
 *
 * @param at when it reached Redis
 * @param text what the handler wrote
 */
public record LogLine(Instant at, String text) {}
