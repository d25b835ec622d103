package dev.sluice.api.status;

import java.time.Instant;
import java.util.Optional;

/**
 * A job's times, on Redis's clock. An unknown job has none.
 *
 * @param enqueuedAt when it was pushed
 * @param dueAt when it is to run if it is delayed, and else the time that it was pushed for
 * @param startedAt when the run that is under way, or with which it finished, was claimed
 * @param finishedAt when it finished
 */
public record Timeline(
    Optional<Instant> enqueuedAt,
    Optional<Instant> dueAt,
    Optional<Instant> startedAt,
    Optional<Instant> finishedAt) {}
