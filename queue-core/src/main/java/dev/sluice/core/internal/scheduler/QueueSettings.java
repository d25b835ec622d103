package dev.sluice.core.internal.scheduler;

import dev.sluice.api.QueueOptions;
import java.util.function.Supplier;

/**
 * What the scheduler knows of one queue.
 *
 * @param weight its share of the claims while several queues have items
 * @param holdsItems whether claimed items stay in Redis until they are settled
 * @param options the options that it was opened with
 * @param server names the server that has the queue at present, with no I/O
 */
public record QueueSettings(
    int weight, boolean holdsItems, QueueOptions options, Supplier<String> server) {}
