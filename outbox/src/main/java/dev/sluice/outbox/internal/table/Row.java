package dev.sluice.outbox.internal.table;

import dev.sluice.api.PushOptions;
import dev.sluice.core.spi.Outgoing;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A committed row, as a relay has read it.
 *
 * @param createdAt when it was inserted, in milliseconds on the database's clock
 * @param age how long ago that was when it was read
 * @param tenant empty for none
 * @param payload empty while a large one has not been loaded
 */
@SuppressWarnings("ArrayRecordComponent") // Payloads can be large, so they are not copied.
public record Row(
    long id,
    int version,
    String token,
    long createdAt,
    Duration age,
    String tenant,
    @Nullable String options,
    byte[] payload,
    @Nullable String lastError) {
  private static final Duration SHORTEST = Duration.ofMillis(1);

  /**
   * The job to push, with the time in the table taken off the times in its options. It is empty if
   * the job has expired.
   *
   * @throws IllegalArgumentException if this version of Sluice can't read the row
   */
  public Optional<Outgoing> job() {
    if (version > Table.VERSION) {
      throw new IllegalArgumentException(
          "The row has version %d, and this relay reads up to %d: upgrade Sluice"
              .formatted(version, Table.VERSION));
    }
    PushOptions stored = StoredOptions.read(options);
    if (stored.expiry().filter(expiry -> expiry.minus(age).toMillis() <= 0).isPresent()) {
      return Optional.empty();
    }
    return Optional.of(new Outgoing(stored.id().orElse(token), payload, aged(stored)));
  }

  /** Its ordered group, even if its other options can't be read. */
  public Optional<String> group() {
    return StoredOptions.groupOf(options);
  }

  Row withPayload(byte[] loaded) {
    return new Row(id, version, token, createdAt, age, tenant, options, loaded, lastError);
  }

  private PushOptions aged(PushOptions stored) {
    PushOptions result = stored;
    if (stored.delay().isPresent()) {
      result = result.withDelay(restOf(stored.delay().get(), Duration.ZERO));
    }
    if (stored.uniqueFor().isPresent()) {
      result = result.withUniqueFor(restOf(stored.uniqueFor().get(), SHORTEST));
    }
    if (stored.expiry().isPresent()) {
      Duration expiry = restOf(stored.expiry().get(), SHORTEST);
      result = result.withExpiry(expiry);
      // A debounce keeps its whole wait, so that the pushes of a backlog merge, unless the job
      // would expire during it.
      Duration wait = stored.debounce().orElse(Duration.ZERO);
      if (wait.compareTo(expiry) >= 0) {
        result = result.withDebounce(restOf(wait, SHORTEST));
      }
    }
    return result;
  }

  private Duration restOf(Duration time, Duration least) {
    Duration rest = time.minus(age);
    return rest.compareTo(least) > 0 ? rest : least;
  }
}
