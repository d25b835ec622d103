package dev.sluice.benchmarks.measure;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** Numbered payloads of one size: ten digits, then letters. */
public final class Jobs {
  public static final int USUAL_BYTES = 100;
  public static final int BATCH = 1000;
  private static final int ID_DIGITS = 10;

  private final int count;
  private final byte[] template;

  public Jobs(int count) {
    this(count, USUAL_BYTES);
  }

  public Jobs(int count, int bytes) {
    this.count = count;
    template = new byte[bytes];
    Random random = new Random(1);
    for (int i = 0; i < bytes; i++) {
      template[i] = (byte) ('a' + random.nextInt(26));
    }
  }

  public int count() {
    return count;
  }

  public String filler() {
    return new String(template, ID_DIGITS, template.length - ID_DIGITS, US_ASCII);
  }

  public byte[] payload(int id) {
    byte[] payload = template.clone();
    for (int i = ID_DIGITS - 1, rest = id; i >= 0; i--, rest /= 10) {
      payload[i] = (byte) ('0' + rest % 10);
    }
    return payload;
  }

  public int idOf(byte[] payload) {
    if (payload.length != template.length) {
      throw new IllegalStateException("A payload came back with " + payload.length + " bytes");
    }
    int id = 0;
    for (int i = 0; i < ID_DIGITS; i++) {
      id = 10 * id + payload[i] - '0';
    }
    return id;
  }

  /** Hands over all payloads, a batch at a time, so that they need not fit the heap. */
  public void inBatches(Consumer<List<byte[]>> action) {
    shareInBatches(0, 1, action);
  }

  /** The same for one of several shares, to which the payloads are dealt in turn. */
  public void shareInBatches(int share, int shares, Consumer<List<byte[]>> action) {
    for (int first = share; first < count; first += BATCH * shares) {
      IntStream ids = IntStream.iterate(first, id -> id < count, id -> id + shares).limit(BATCH);
      action.accept(ids.mapToObj(this::payload).toList());
    }
  }

  /** Hands over all payloads one by one, from so many threads. */
  public void singly(int threads, Consumer<byte[]> action) throws Exception {
    AtomicInteger next = new AtomicInteger();
    Work.onThreads(
        threads,
        () -> {
          for (int id = next.getAndIncrement(); id < count; id = next.getAndIncrement()) {
            action.accept(payload(id));
          }
        });
  }
}
