package dev.sluice.cli.flags;

import dev.sluice.api.Processor;
import dev.sluice.api.admin.QueueAdmin;
import dev.sluice.cli.action.Site;
import dev.sluice.cli.terminal.Text;
import java.util.Iterator;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flag that names the ends of a plain list. */
public final class OrderFlag {
  private static final Map<String, Processor> ORDERS =
      Map.of(
          "fifo", Processor.FIFO, "mirrored-fifo", Processor.MIRRORED_FIFO, "lifo", Processor.LIFO);

  @Option(
      names = "--order",
      paramLabel = "ORDER",
      completionCandidates = Names.class,
      description =
          "For a list: fifo (LPUSH, RPOP), mirrored-fifo (RPUSH, LPOP) or lifo (RPUSH, RPOP). It is stored. Default: the stored order, else the style's.")
  @Nullable Processor processor;

  /** Stores the order, if one was named. A queue that can have none is not created. */
  public void apply(Site site, String queue, @Nullable String style) {
    Processor wanted = processor;
    if (wanted != null) {
      site.rehearse(queue, style, feature -> false, scratch -> set(scratch, wanted));
      QueueAdmin list = site.open(queue, style, feature -> false);
      if (!list.processor().equals(Optional.of(wanted))) {
        set(list, wanted);
        site.audit("order", queue, describe(wanted));
      }
    }
  }

  /** Such as "RPUSH and LPOP". */
  public static String describe(Processor ends) {
    return ends.push().name().charAt(0) + "PUSH and " + ends.pull().name().charAt(0) + "POP";
  }

  static Processor parse(String text) {
    Processor order = ORDERS.get(text.strip().toLowerCase(Locale.ROOT).replace('_', '-'));
    if (order == null) {
      throw new IllegalArgumentException(
          Text.quote(text) + " is not an order: use one of " + String.join(", ", new Names()));
    }
    return order;
  }

  private static void set(QueueAdmin queue, Processor order) {
    if (queue.processor().isEmpty()) {
      throw new IllegalArgumentException(
          "--order is for lists, and the style %s is none: that takes a queue of --style fifo, lifo or durable"
              .formatted(queue.style()));
    }
    queue.setProcessor(order);
  }

  static final class Names implements Iterable<String> {
    @Override
    public Iterator<String> iterator() {
      return ORDERS.keySet().stream().sorted().iterator();
    }
  }
}
