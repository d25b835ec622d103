package dev.sluice.spring.internal.properties;

import java.time.Duration;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * All that is under {@code sluice.outbox}.
 *
 * @param table Name of the table, with its schema if need be.
 * @param createTable Whether to create the table at start if it is missing.
 * @param pollInterval How often to look for rows that other processes have left.
 * @param relay Whether this process moves rows to Redis, or only inserts them.
 * @param maxAge Age of the oldest row from which the outbox's health is DOWN.
 */
public record OutboxProperties(
    @DefaultValue("sluice_outbox") String table,
    @DefaultValue("false") boolean createTable,
    @DefaultValue("250ms") Duration pollInterval,
    @DefaultValue("true") boolean relay,
    @DefaultValue("5m") Duration maxAge) {}
