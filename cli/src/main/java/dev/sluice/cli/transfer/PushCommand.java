package dev.sluice.cli.transfer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.sluice.api.BlockRange;
import dev.sluice.api.PushOptions;
import dev.sluice.api.PushResult;
import dev.sluice.api.Queue;
import dev.sluice.api.SluiceException;
import dev.sluice.api.internal.Checks;
import dev.sluice.cli.action.Connection;
import dev.sluice.cli.action.QueueAction;
import dev.sluice.cli.action.Site;
import dev.sluice.cli.flags.FileFlags;
import dev.sluice.cli.flags.ItemFlags;
import dev.sluice.cli.flags.OrderFlag;
import dev.sluice.cli.flags.StyleFlag;
import dev.sluice.cli.job.ResultWait;
import dev.sluice.cli.terminal.CommandException;
import dev.sluice.cli.terminal.Terminal;
import dev.sluice.cli.terminal.Text;
import dev.sluice.core.internal.text.BadLineException;
import dev.sluice.core.internal.text.LineReader;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code sluice push}. */
@Command(
    name = "push",
    description = "Add one item, or one for each line of a file.",
    footer = {
      "  sluice push emails '{\"to\":\"a@example.com\"}' --delay 5m",
      "  find . -type f | sluice push files --lines -",
      "  sluice push reports 2030-01 --wait 30s",
      "  sluice push search page-7 --id page-7 --debounce 2s --max-wait 1m"
    })
public final class PushCommand extends QueueAction {
  private static final int BATCH_ITEMS = 1000;
  private static final int LINES_PER_REPORT = 20_000;
  private static final int BATCH_BYTES = 1 << 20;

  @Parameters(
      index = "1",
      arity = "0..1",
      paramLabel = "PAYLOAD",
      description = "Text. Put -- before one that starts with a dash.")
  @Nullable String payload;

  @Option(
      names = "--lines",
      paramLabel = "FILE",
      description = "Push each line that is not blank; - is standard input.")
  @Nullable Path lines;

  @Option(
      names = "--file",
      paramLabel = "FILE",
      description = "Push a whole file, byte for byte; - is standard input.")
  @Nullable Path file;

  @Mixin final StyleFlag style = new StyleFlag();
  @Mixin final OrderFlag order = new OrderFlag();

  @Mixin final IdFlags id = new IdFlags();

  @Option(
      names = "--delay",
      paramLabel = "TIME",
      description = "Run no sooner than after this time, such as 90s. Default: at once.")
  @Nullable Duration delay;

  @Option(
      names = "--due-at",
      paramLabel = "INSTANT",
      description = "Run no sooner than this, such as 2030-01-31T09:00Z. Default: at once.")
  @Nullable Instant dueAt;

  @Option(names = "--front", description = "Serve the item next.")
  boolean front;

  @Option(
      names = "--blocks",
      paramLabel = "FIRST-LAST",
      description =
          "On a block queue, the blocks that the item may run in. Default: the next and all after it.")
  @Nullable BlockRange blocks;

  @Option(
      names = "--wait",
      paramLabel = "TIME",
      description =
          "Wait up to this long, print the result in place of the id, and exit with 1 unless the job succeeded. With --lines, wait for all of them and print their results in order.")
  @Nullable Duration wait;

  @Mixin final ItemFlags item = new ItemFlags();
  @Mixin final FileFlags reading = new FileFlags();

  private PushOptions options = PushOptions.defaults();
  private final List<String> awaitedIds = new ArrayList<>();
  private long sent;
  private long duplicates;

  public PushCommand(Connection connection, Terminal terminal) {
    super(connection, terminal);
  }

  @Override
  protected void check() {
    if (Stream.of(payload, lines, file).filter(Objects::nonNull).count() != 1) {
      throw new IllegalArgumentException(
          "Give exactly one of PAYLOAD, --lines FILE and --file FILE");
    }
    if (id.isSet() && lines != null) {
      throw new IllegalArgumentException("--id names one item, so it can't go with --lines");
    }
    if (delay != null && dueAt != null) {
      throw new IllegalArgumentException("Give --delay or --due-at, not both");
    }
    options = id.addTo(item.options());
    if (options.debounce().isPresent() && (delay != null || dueAt != null)) {
      throw new IllegalArgumentException(
          "--debounce sets when the job runs, so it can't go with --delay or --due-at");
    }
    if (wait != null) {
      Checks.positive("The time to wait", wait);
      options = options.toAwait();
    }
    options = delay == null ? options : options.withDelay(delay);
    options = dueAt == null ? options : options.withDueAt(dueAt);
    options = front ? options.toFront() : options;
    options = blocks == null ? options : options.withBlocks(blocks.first(), blocks.last());
  }

  @Override
  protected void run(Site site) throws IOException {
    int limit = reading.maxPayloadBytes();
    if (lines == null) {
      pushOne(site, limit);
      return;
    }
    terminal.tell("Pushing each line of " + InputFile.describe(lines) + " to " + quotedName());
    Stopwatch stopwatch = new Stopwatch();
    Queue<byte[]> queue;
    try (InputFile input = InputFile.of(lines, terminal)) {
      long total = countLines(input, limit);
      queue = open(site, limit);
      pushLines(queue, input, limit, total);
    }
    terminal.tell(stopwatch.summary("Sent", sent, "line"));
    if (wait != null) {
      new ResultWait(queue, wait, terminal).printAll(awaitedIds);
      return;
    }
    terminal.say(
        "Pushed %s to %s%s"
            .formatted(
                Text.count(sent - duplicates, "item"),
                quotedName(),
                duplicates == 0 ? "" : "; it already had " + duplicates + " more"));
  }

  private void pushOne(Site site, int limit) throws IOException {
    byte[] bytes;
    if (payload != null) {
      bytes = payload.getBytes(UTF_8);
    } else {
      try (InputStream in = InputFile.stream(requireNonNull(file), terminal)) {
        bytes = in.readNBytes(limit + 1);
      }
    }
    if (bytes.length > limit) {
      throw new CommandException(
          "The payload is over the limit of " + limit + " bytes: --max-payload raises it");
    }
    Queue<byte[]> queue = open(site, limit);
    PushResult result = queue.push(bytes, options);
    if (result.duplicate()) {
      id.reportDuplicate(quotedName(), terminal);
    }
    if (wait != null) {
      new ResultWait(queue, wait, terminal).printOne(result.id());
    } else if (!result.id().isEmpty()) {
      terminal.say(result.id());
    }
  }

  private long countLines(InputFile input, int limit) throws IOException {
    long count = 0;
    try (LineReader reader = read(input, limit)) {
      while (reader.next() != null) {
        if (count++ % LINES_PER_REPORT == 0) {
          terminal.progress("Checking line " + count);
        }
      }
    } catch (BadLineException e) {
      throw FileFlags.refusal(e, "Nothing was pushed");
    }
    return count;
  }

  private void pushLines(Queue<byte[]> queue, InputFile input, int limit, long total)
      throws IOException {
    terminal.stop().heed();
    try (LineReader reader = read(input, limit)) {
      for (List<byte[]> batch = nextBatch(reader); !batch.isEmpty(); batch = nextBatch(reader)) {
        if (terminal.stop().isRequested()) {
          throw new CommandException("Interrupted");
        }
        List<PushResult> results = queue.pushAll(batch, options);
        duplicates += results.stream().filter(PushResult::duplicate).count();
        if (wait != null) {
          results.forEach(result -> awaitedIds.add(result.id()));
        }
        sent += batch.size();
        terminal.progress("Pushed " + sent + " of " + total);
      }
    } catch (SluiceException | CommandException | BadLineException e) {
      throw new CommandException(
          "%s. The first %d of %d items are confirmed as pushed"
              .formatted(e.getMessage(), sent, total),
          e);
    } finally {
      terminal.endProgress();
    }
  }

  private static List<byte[]> nextBatch(LineReader reader) throws IOException {
    List<byte[]> batch = new ArrayList<>();
    for (long bytes = 0; batch.size() < BATCH_ITEMS && bytes < BATCH_BYTES; ) {
      byte[] line = reader.next();
      if (line == null) {
        break;
      }
      batch.add(line);
      bytes += line.length;
    }
    return batch;
  }

  private LineReader read(InputFile input, int limit) throws IOException {
    return new LineReader(Files.newInputStream(input.path()), reading.encoding, limit);
  }

  private Queue<byte[]> open(Site site, int limit) {
    order.apply(site, name, style.name);
    return site.open(
        name, style.name, options::needs, defaults -> defaults.withMaxPayloadBytes(limit));
  }
}
