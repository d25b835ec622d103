package dev.sluice.core.spi;

import dev.sluice.api.PushOptions;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * An item that a consumer has claimed. Claims are equal only if they share their payload array, so
 * two deliveries of like items are told apart.
 *
 * @param id the item's id; empty if items have none
 * @param token whatever the store needs to know this delivery from any other of the item
 * @param payload the stored bytes
 * @param options its headers, due time, priority and group; the first of its blocks is the target
 * @param enqueuedAt when it was pushed, if that is recorded
 * @param failures how many of its runs have failed
 * @param lastError the error of the last of those, or why it was last snoozed
 * @param suspect whether it has lost so many leases that it may be what crashes its consumers
 */
@SuppressWarnings("ArrayRecordComponent") // Payloads can be large, so they are not copied.
public record Claim(
    String id,
    String token,
    byte[] payload,
    PushOptions options,
    @Nullable Instant enqueuedAt,
    int failures,
    @Nullable String lastError,
    boolean suspect) {}
