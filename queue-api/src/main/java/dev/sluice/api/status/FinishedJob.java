package dev.sluice.api.status;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.PushOptions;
import dev.sluice.api.internal.TextSearch;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * A job in the history.
 *
 * @param status how it went
 * @param payload its bytes. A payload over a quarter of {@link History#maxBytes} is cut to 2 KiB
 * @param size the length of the whole payload
 * @param options its headers, priority, group and tenant
 */
@SuppressWarnings("ArrayRecordComponent") // Payloads can be large, so they are not copied.
public record FinishedJob(JobStatus status, byte[] payload, int size, PushOptions options) {
  /**
   * A test for jobs that hold a text, in any letter case, in their id, group, headers, payload,
   * result or error.
   */
  public static Predicate<FinishedJob> matching(String text) {
    TextSearch search = new TextSearch(text);
    return job -> job.texts().anyMatch(search::isInAnySpelling);
  }

  /** Whether {@link #payload} is only the beginning, so that the job can't be run again. */
  public boolean isCut() {
    return payload.length < size;
  }

  private Stream<String> texts() {
    return Stream.of(
            Stream.of(status.id(), new String(payload, UTF_8)),
            options.group().stream(),
            options.headers().values().stream(),
            status.resultBytes().map(bytes -> new String(bytes, UTF_8)).stream(),
            status.lastFailure().map(failure -> failure.error()).stream())
        .flatMap(texts -> texts);
  }
}
