package dev.sluice.core;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.sluice.api.Feature;
import dev.sluice.api.QueueOptions;
import dev.sluice.api.SluiceException;
import dev.sluice.api.UnsupportedFeatureException;
import dev.sluice.api.admin.Item;
import dev.sluice.api.admin.QueueAdmin;
import dev.sluice.api.admin.Selection;
import dev.sluice.api.admin.State;
import dev.sluice.api.internal.Checks;
import dev.sluice.core.ArchiveFormat.Header;
import dev.sluice.core.internal.text.BadLineException;
import dev.sluice.core.internal.text.BadLineException.Fault;
import dev.sluice.core.internal.text.LineReader;
import dev.sluice.core.spi.Exchange;
import dev.sluice.core.spi.Style;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/**
 * A queue's items in a file of versioned JSON Lines. Both directions are streamed, and payloads
 * come back byte for byte. An error of the file or stream is an {@link UncheckedIOException}.
 */
public final class Archive {
  // Items in flight come first, since they were ahead of those that still wait.
  private static final List<State> ORDER =
      List.of(State.IN_FLIGHT, State.STUCK, State.READY, State.DELAYED, State.DEAD);
  private static final int ROOM_BESIDE_PAYLOAD = 1 << 20;

  private final Path file;
  private final Charset encoding;
  private final int maxPayloadBytes;

  /**
   * What a sound file holds.
   *
   * @param queue the queue that it was exported from
   * @param style that queue's style
   * @param items how many items it has
   */
  public record Summary(String queue, String style, long items) {}

  private Archive(Path file, Charset encoding, int maxPayloadBytes) {
    this.file = requireNonNull(file, "file");
    this.encoding = requireNonNull(encoding, "encoding");
    this.maxPayloadBytes = maxPayloadBytes;
  }

  /**
   * Writes the items of some states, and returns how many. The stream is flushed and left open. An
   * item that changes its state meanwhile can be missed or written twice: for an exact copy, pause
   * the queue first.
   *
   * @param redact sees each item before it is written
   */
  public static long export(
      QueueAdmin queue, Set<State> states, UnaryOperator<Item> redact, OutputStream out) {
    BufferedOutputStream buffered = new BufferedOutputStream(out);
    AtomicLong count = new AtomicLong();
    try {
      ArchiveFormat.write(
          new Header(queue.name(), queue.style(), queue.features().contains(Feature.IDS)),
          buffered);
      for (State state : ORDER) {
        if (states.contains(state) && !(state == State.STUCK && states.contains(State.IN_FLIGHT))) {
          queue.forEach(
              Selection.of(state),
              item -> {
                write(redact.apply(item), buffered);
                count.incrementAndGet();
              });
        }
      }
      ArchiveFormat.writeEnd(count.get(), buffered);
      buffered.flush();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return count.get();
  }

  /**
   * Reads the whole file.
   *
   * @throws IllegalArgumentException naming the first bad line, or if the file is cut short or of a
   *     newer version
   */
  public Summary check() {
    return read(false, item -> {});
  }

  /**
   * Checks the whole file, then stores its items, and returns how many were new. Dead items stay
   * dead and delayed ones delayed; those that were in flight become ready.
   *
   * @throws IllegalArgumentException as {@link #checkFor} does, with nothing imported
   */
  public long importInto(QueueAdmin queue) {
    checkFor(queue.name(), queue.style(), queue.features(), queue.keepsDead());
    Loader loader = new Loader(queue);
    read(queue.features().contains(Feature.IDS), loader::add);
    loader.flush();
    return loader.stored;
  }

  /** A file to check or import, with the default encoding and payload limit. */
  public static Archive at(Path file) {
    return new Archive(file, UTF_8, QueueOptions.defaults().maxPayloadBytes());
  }

  /** A copy that reads this encoding where the file has no byte-order mark. Default: UTF-8. */
  public Archive withEncoding(Charset encoding) {
    return new Archive(file, encoding, maxPayloadBytes);
  }

  /** A copy that accepts payloads of up to this size; at most 500 MiB. Default: 16 MiB. */
  public Archive withMaxPayloadBytes(int bytes) {
    return new Archive(
        file, encoding, QueueOptions.defaults().withMaxPayloadBytes(bytes).maxPayloadBytes());
  }

  /**
   * The same as {@link #check()}, and also refuses an item that needs a feature which a queue,
   * perhaps yet to be created, lacks, or a dead item if the queue keeps none.
   */
  public Summary checkFor(Queues queues, String queue, String style) {
    Style found = queues.style(style);
    return checkFor(queue, style, found.features(), found.keepsDead());
  }

  Summary checkFor(String queue, String style, Set<Feature> features, boolean keepsDead) {
    return read(
        false,
        item -> {
          if (item.state() == State.DEAD && !keepsDead) {
            throw new IllegalArgumentException(
                "Queue \"%s\" is of the style %s, which keeps no dead items"
                    .formatted(queue, style));
          }
          for (Feature feature : Feature.values()) {
            if (item.options().needs(feature) && !features.contains(feature)) {
              throw new IllegalArgumentException(
                  new UnsupportedFeatureException(queue, style, feature).getMessage());
            }
          }
        });
  }

  private Summary read(boolean needsUniqueIds, Consumer<Item> action) {
    int maxLineBytes = maxPayloadBytes / 3 * 4 + ROOM_BESIDE_PAYLOAD;
    try (InputStream in = Files.newInputStream(file);
        LineReader lines = new LineReader(in, encoding, maxLineBytes)) {
      byte[] first = lines.next();
      if (first == null) {
        throw new IllegalArgumentException("The file is empty, so it is not a Sluice export");
      }
      Header header = onLine(lines, () -> ArchiveFormat.readHeader(first));
      for (long count = 0; ; count++) {
        byte[] line = lines.next();
        if (line == null) {
          throw new IllegalArgumentException(
              "The file is cut short: it has no end line after its " + count + " items");
        }
        OptionalLong end = onLine(lines, () -> ArchiveFormat.readEnd(line));
        if (end.isPresent()) {
          checkEnd(lines, end.getAsLong(), count);
          return new Summary(header.queue(), header.style(), count);
        }
        onLine(
            lines,
            () -> {
              Item item = item(line, header, needsUniqueIds);
              checkSize(lines, item);
              action.accept(item);
              return item;
            });
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static Item item(byte[] line, Header header, boolean needsUniqueIds) {
    ArchivedItem archived = ArchiveFormat.readItem(line);
    String id = archived.id();
    if (id == null || (needsUniqueIds && !header.uniqueIds())) {
      return archived.toItem(UUID.randomUUID().toString());
    }
    return archived.toItem(header.uniqueIds() ? Checks.label("An id", id) : id);
  }

  private void checkSize(LineReader lines, Item item) {
    if (item.size() > maxPayloadBytes) {
      throw new BadLineException(
          lines.number(),
          Fault.SIZE,
          "its payload of %d bytes is over the limit of %d"
              .formatted(item.size(), maxPayloadBytes));
    }
  }

  private static void checkEnd(LineReader lines, long stated, long counted) throws IOException {
    if (stated != counted) {
      throw new BadLineException(
          lines.number(),
          Fault.CONTENT,
          "it counts %d items, but the file has %d; if you meant that, correct the count"
              .formatted(stated, counted));
    }
    if (lines.next() != null) {
      throw new BadLineException(
          lines.number(),
          Fault.CONTENT,
          "it comes after the end line: import one export at a time");
    }
  }

  private static <T> T onLine(LineReader lines, Supplier<T> step) {
    try {
      return step.get();
    } catch (BadLineException e) {
      throw e;
    } catch (IllegalArgumentException e) {
      throw new BadLineException(lines.number(), Fault.CONTENT, String.valueOf(e.getMessage()));
    }
  }

  private static void write(Item item, OutputStream out) {
    try {
      ArchiveFormat.write(ArchivedItem.of(item), out);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Stores items in batches that are bounded in count and in bytes. */
  private static final class Loader {
    private final QueueAdmin queue;
    private final List<Item> batch = new ArrayList<>();
    private long bytes;
    private long stored;

    Loader(QueueAdmin queue) {
      this.queue = queue;
    }

    void add(Item item) {
      batch.add(item);
      bytes += item.size();
      if (batch.size() == Exchange.MAX_ITEMS || bytes >= Exchange.MAX_BYTES) {
        flush();
      }
    }

    void flush() {
      try {
        stored += batch.isEmpty() ? 0 : queue.restore(batch);
      } catch (SluiceException | IllegalArgumentException e) {
        if (stored == 0) {
          throw e;
        }
        throw new SluiceException(
            "The import stopped after " + stored + " new items: " + e.getMessage(), e);
      }
      batch.clear();
      bytes = 0;
    }
  }
}
