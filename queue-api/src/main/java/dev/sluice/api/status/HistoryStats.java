package dev.sluice.api.status;

/**
 * The size of a queue's history.
 *
 * @param jobs how many finished jobs are kept
 * @param bytes what they count against {@link History#maxBytes}
 * @param cancelled how many jobs have ever finished as cancelled, kept or not
 */
public record HistoryStats(long jobs, long bytes, long cancelled) {}
