package dev.sluice.api.status;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One step through the history.
 *
 * @param jobs what this step found, which can be nothing although more follows
 * @param nextCursor where to go on, or null at the end
 */
public record FinishedPage(List<FinishedJob> jobs, @Nullable String nextCursor) {}
