package dev.sluice.dashboard.internal;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.sluice.api.admin.Item;
import dev.sluice.api.status.JobOutcome;
import dev.sluice.api.status.JobStatus;
import dev.sluice.api.status.LogLine;
import dev.sluice.api.status.Progress;
import dev.sluice.api.status.Timeline;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A job's status in the API and in the command. What the job lacks is null. A result that is no
 * text is in {@code resultBase64}, which is otherwise left out.
 */
public record StatusJson(
    String id,
    String state,
    @Nullable String outcome,
    int attempts,
    boolean cancelRequested,
    @Nullable Progress progress,
    @Nullable String result,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable String resultBase64,
    @Nullable Instant enqueuedAt,
    @Nullable Instant dueAt,
    @Nullable Instant startedAt,
    @Nullable Instant finishedAt,
    @Nullable String error,
    @Nullable Instant failedAt,
    List<LogLine> log) {

  /** The JSON for a status. */
  public static StatusJson of(JobStatus status) {
    Optional<byte[]> result = status.resultBytes();
    String text = result.flatMap(bytes -> ItemJson.textOf(bytes, true)).orElse(null);
    Timeline times = status.timeline();
    return new StatusJson(
        status.id(),
        status.state().label(),
        status.outcome().map(JobOutcome::label).orElse(null),
        status.attempts(),
        status.cancelRequested(),
        status.progress().orElse(null),
        text,
        text == null ? result.map(Base64.getEncoder()::encodeToString).orElse(null) : null,
        times.enqueuedAt().orElse(null),
        times.dueAt().orElse(null),
        times.startedAt().orElse(null),
        times.finishedAt().orElse(null),
        status.lastFailure().map(Item.Failure::error).orElse(null),
        status.lastFailure().map(Item.Failure::at).orElse(null),
        status.log());
  }
}
