package dev.sluice.core.spi;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.SluiceException;
import dev.sluice.api.admin.Item;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A script's result, or a part of it: a number, a string, an array, or nil for Lua's false. */
public final class Reply {
  private final @Nullable Object value;

  /** Wraps a {@code Long}, a {@code byte[]}, null, or a {@code List} of such values. */
  public Reply(@Nullable Object value) {
    this.value = value;
  }

  /** Whether the script gave nil or false. */
  public boolean isNil() {
    return value == null;
  }

  /** A number, or a string that holds a whole one. Nil is 0. */
  public long asLong() {
    if (value == null) {
      return 0;
    }
    return value instanceof Long number ? number : Long.parseLong(asText());
  }

  /** {@link #asLong} for a number that is known to be small. */
  public int asInt() {
    return Math.toIntExact(asLong());
  }

  /** Whether it is neither nil nor 0. */
  public boolean asBoolean() {
    return asLong() != 0;
  }

  /** A time in Unix milliseconds. */
  public Instant asInstant() {
    return Instant.ofEpochMilli(asLong());
  }

  /** A string's bytes. */
  public byte[] asBytes() {
    if (value instanceof byte[] bytes) {
      return bytes;
    }
    throw unexpected("a string");
  }

  /** A string as UTF-8. */
  public String asText() {
    return new String(asBytes(), UTF_8);
  }

  /** The length of an array. */
  public int size() {
    return elements().size();
  }

  /** One element of an array, from 0. */
  public Reply get(int index) {
    return new Reply(elements().get(index));
  }

  /** The elements of an array. */
  public List<Reply> asList() {
    return elements().stream().map(Reply::new).toList();
  }

  /** The failure that three elements from this index give, as {@link Args#addFailure} writes it. */
  public Item.@Nullable Failure failureAt(int index) {
    Reply time = get(index + 2);
    return time.asBoolean()
        ? new Item.Failure(get(index).asText(), get(index + 1).asText(), time.asInstant())
        : null;
  }

  private List<?> elements() {
    if (value instanceof List<?> list) {
      return list;
    }
    throw unexpected("an array");
  }

  private SluiceException unexpected(String expected) {
    return new SluiceException(
        "Expected "
            + expected
            + " from Redis, but got "
            + (value == null ? "nil" : value.getClass().getSimpleName()));
  }
}
