package dev.sluice.dashboard;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.dashboard.internal.Digest;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Something worth knowing, in words, with what to do about it.
 *
 * @param key tells it from the other findings on a page while its words change
 * @param subject the queue that it concerns, or empty
 * @param url where to see more, or empty
 */
record Finding(
    String key, String level, String subject, String url, String text, @Nullable Action action) {
  static Finding of(
      String kind, Health level, String subject, String url, String text, @Nullable Action action) {
    return new Finding(
        kind + "-" + Digest.of(subject.getBytes(UTF_8)), level.label(), subject, url, text, action);
  }

  /** One queue's findings, the worst first, as one line with the first action among them. */
  static Finding joined(List<Finding> findings) {
    Finding worst = findings.get(0);
    return new Finding(
        worst.key,
        worst.level,
        worst.subject,
        worst.url,
        findings.stream().map(Finding::text).collect(Collectors.joining(" ")),
        findings.stream().map(Finding::action).filter(Objects::nonNull).findFirst().orElse(null));
  }
}
