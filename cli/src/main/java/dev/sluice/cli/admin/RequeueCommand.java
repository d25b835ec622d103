package dev.sluice.cli.admin;

import dev.sluice.api.admin.QueueAdmin;
import dev.sluice.api.admin.State;
import dev.sluice.cli.action.Connection;
import dev.sluice.cli.action.QueueAction;
import dev.sluice.cli.action.Site;
import dev.sluice.cli.flags.Candidates;
import dev.sluice.cli.flags.FilterFlags;
import dev.sluice.cli.terminal.Terminal;
import dev.sluice.cli.terminal.Text;
import java.io.IOException;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code sluice requeue}. */
@Command(
    name = "requeue",
    description = "Make stuck, dead or delayed items ready.",
    footer = {
      "  sluice requeue emails --state stuck",
      "  sluice requeue emails --state dead --match timeout"
    })
public final class RequeueCommand extends QueueAction {
  @Option(
      names = "--state",
      required = true,
      paramLabel = "STATE",
      completionCandidates = Candidates.States.class,
      description = "stuck, dead, delayed or in-flight.")
  State state = State.STUCK;

  @Mixin final FilterFlags filter = new FilterFlags();

  @Mixin final ConsentFlags consent = new ConsentFlags();

  public RequeueCommand(Connection connection, Terminal terminal) {
    super(connection, terminal);
  }

  @Override
  protected void check() {
    if (state == State.READY) {
      throw new IllegalArgumentException(
          "Ready items need no requeue: use --state stuck, dead, delayed or in-flight");
    }
  }

  @Override
  protected void run(Site site) throws IOException {
    QueueAdmin queue = site.existing(name);
    if (!consent.askAPerson(terminal, 2, () -> plan(queue))) {
      return;
    }
    terminal.progress("Requeueing");
    long count =
        site.inSteps(
            "requeue",
            name,
            state.label() + " items" + filter.describe(),
            () -> queue.requeue(filter.select(state)));
    String items = describe(count);
    site.audit("requeue", name, items);
    terminal.say("Requeued " + items + " in " + quotedName());
  }

  private ConsentFlags.Plan plan(QueueAdmin queue) {
    long count = Counts.of(queue, List.of(filter.select(state)), terminal).total();
    return new ConsentFlags.Plan(count, "requeue " + describe(count) + " in " + quotedName());
  }

  private String describe(long count) {
    return Text.count(count, state.label() + " item") + filter.describe();
  }
}
