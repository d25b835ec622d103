package dev.sluice.cli.job;

import dev.sluice.api.admin.QueueAdmin;
import dev.sluice.cli.action.Connection;
import dev.sluice.cli.action.Site;
import dev.sluice.cli.terminal.Terminal;
import dev.sluice.cli.terminal.Text;
import picocli.CommandLine.Command;

/** {@code sluice release-id}. */
@Command(
    name = "release-id",
    description = "Free an id that push --unique-for has taken.",
    footer = "  sluice release-id emails welcome-42")
public final class ReleaseIdCommand extends JobAction {
  public ReleaseIdCommand(Connection connection, Terminal terminal) {
    super(connection, terminal);
  }

  @Override
  protected void run(Site site) {
    QueueAdmin queue = site.existing(name);
    String which = "id " + Text.quote(id) + " of " + quotedName();
    boolean released = queue.jobs().releaseId(id);
    if (released) {
      site.audit("release-id", name, "id " + Text.quote(id));
    }
    terminal.say(
        (released ? "Released the " + which : "The " + which + " had no time left to release")
            + (queue.item(id).isPresent() ? ". Its job holds it until that job has gone" : ""));
  }
}
