package dev.sluice.reliable.internal;

import static java.util.Objects.requireNonNullElse;

import dev.sluice.api.admin.ErrorPage;
import dev.sluice.api.internal.Checks;
import dev.sluice.core.spi.Args;
import dev.sluice.core.spi.Exchange;
import dev.sluice.core.spi.QueueContext;
import dev.sluice.core.spi.Reply;
import dev.sluice.core.spi.Script;
import dev.sluice.core.spi.StyleErrors;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Counts the dead jobs' errors inside Redis. */
final class DeadErrors {
  private static final Script COUNT = Script.load(DeadErrors.class, "count-dead-errors");
  private static final Pattern CURSOR = Pattern.compile("(\\d{1,18}|) (.*)", Pattern.DOTALL);

  private DeadErrors() {}

  static ErrorPage page(QueueContext context, @Nullable String cursor, int limit) {
    Checks.between("The limit", 1, Exchange.MAX_ITEMS, limit);
    Matcher at = CURSOR.matcher(requireNonNullElse(cursor, " "));
    if (!at.matches()) {
      throw StyleErrors.badCursor();
    }
    Args args = new Args().add(at.group(1)).add(at.group(2)).add(limit).add(Exchange.MAX_BYTES);
    Reply reply = context.run(COUNT, args);
    Reply next = reply.get(1);
    return new ErrorPage(
        reply.get(0).asList().stream().map(DeadErrors::tally).toList(),
        next.size() == 0 ? null : next.get(0).asText() + " " + next.get(1).asText());
  }

  private static ErrorPage.Tally tally(Reply row) {
    Reply at = row.get(2);
    return new ErrorPage.Tally(
        row.get(0).asText(), row.get(1).asLong(), at.asBoolean() ? at.asInstant() : null);
  }
}
