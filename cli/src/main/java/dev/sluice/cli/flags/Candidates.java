package dev.sluice.cli.flags;

import dev.sluice.api.admin.State;
import dev.sluice.api.status.JobState;
import dev.sluice.core.spi.Style;
import java.util.Iterator;
import java.util.ServiceLoader;
import java.util.stream.Stream;

/** The words that a shell offers after a flag. */
public final class Candidates {
  private Candidates() {}

  public static final class States implements Iterable<String> {
    @Override
    public Iterator<String> iterator() {
      return Stream.of(State.values()).map(State::label).iterator();
    }
  }

  public static final class StatesAndFinished implements Iterable<String> {
    @Override
    public Iterator<String> iterator() {
      return Stream.concat(
              Stream.of(State.values()).map(State::label), Stream.of(JobState.FINISHED.label()))
          .iterator();
    }
  }

  public static final class Styles implements Iterable<String> {
    @Override
    public Iterator<String> iterator() {
      return ServiceLoader.load(Style.class).stream().map(style -> style.get().name()).iterator();
    }
  }
}
