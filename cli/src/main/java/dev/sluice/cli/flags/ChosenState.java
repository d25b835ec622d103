package dev.sluice.cli.flags;

import dev.sluice.api.admin.State;
import dev.sluice.api.status.JobState;
import dev.sluice.cli.terminal.Text;
import java.util.Optional;

/**
 * The value of {@code --state}. A finished job is no item of its queue, so it has no {@link State}.
 *
 * @param ofItems the state, unless finished jobs are meant
 */
public record ChosenState(Optional<State> ofItems) {
  public static final ChosenState FINISHED = new ChosenState(Optional.empty());

  static ChosenState parse(String text) {
    if (text.strip().equalsIgnoreCase(JobState.FINISHED.label())) {
      return FINISHED;
    }
    try {
      return new ChosenState(Optional.of(State.parse(text)));
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(
          "Unknown state %s: use %s"
              .formatted(Text.quote(text), String.join(", ", new Candidates.StatesAndFinished())),
          e);
    }
  }
}
