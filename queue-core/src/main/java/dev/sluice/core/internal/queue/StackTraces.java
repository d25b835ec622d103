package dev.sluice.core.internal.queue;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Prints errors in a bounded size, since a message can quote a whole payload. A trace that is too
 * long keeps all its causes, each with fewer frames.
 */
final class StackTraces {
  private static final int MAX_MESSAGE = 1000;
  private static final int MAX_TRACE = 8000;

  // The frames have a room of their own, so traces that differ only in a message keep the same
  // frames.
  private static final int ROOM_FOR_FRAMES = 4800;
  private static final int ROOM_FOR_MESSAGES = 3000;
  private static final int MIN_MESSAGE = 150;
  private static final int MAX_SECTIONS = 200;

  private static final Pattern FRAME = Pattern.compile("\\t+(?:at |\\.\\.\\. \\d)");
  private static final Pattern HEADING = Pattern.compile("\\t*Caused by: |\\t+Suppressed: ");

  /** One exception of a trace: the lines of its message, then its frames. */
  private static final class Section {
    final StringBuilder message = new StringBuilder();
    final List<String> frames = new ArrayList<>();
    int framesKept;
  }

  private StackTraces() {}

  /** An error's class and message. */
  static String describe(Throwable error) {
    try {
      return cutMessage(error.toString());
    } catch (RuntimeException e) {
      return error.getClass().getName();
    }
  }

  static String cutMessage(String text) {
    return cut(text, MAX_MESSAGE);
  }

  static String print(Throwable error) {
    List<String> lines = printWhole(error).lines().map(StackTraces::cutMessage).toList();
    long length = lines.stream().mapToLong(line -> line.length() + 1).sum();
    return length <= MAX_TRACE ? String.join("\n", lines) : shorten(sections(lines));
  }

  private static String printWhole(Throwable error) {
    StringWriter trace = new StringWriter();
    try {
      error.printStackTrace(new PrintWriter(trace));
    } catch (RuntimeException | StackOverflowError e) {
      trace.append("(the stack trace can't be printed)");
      Throwable root = rootCause(error);
      if (!root.equals(error)) {
        trace.append("\nCaused by: ").append(describe(root));
      }
    }
    return trace.toString();
  }

  private static Throwable rootCause(Throwable error) {
    Set<Throwable> seen = Collections.newSetFromMap(new IdentityHashMap<>());
    Throwable root = error;
    while (seen.add(root) && root.getCause() != null) {
      root = root.getCause();
    }
    return root;
  }

  private static List<Section> sections(List<String> lines) {
    List<Section> sections = new ArrayList<>();
    Section section = null;
    for (String line : lines) {
      boolean isFrame = FRAME.matcher(line).lookingAt();
      if (section == null
          || HEADING.matcher(line).lookingAt()
          || (!isFrame && !section.frames.isEmpty())) {
        section = new Section();
        section.message.append(line);
        sections.add(section);
      } else if (isFrame) {
        section.frames.add(line);
      } else if (section.message.length() <= MAX_MESSAGE) {
        section.message.append('\n').append(line);
      }
    }
    return sections.size() <= MAX_SECTIONS ? sections : withoutTheMiddle(sections);
  }

  private static List<Section> withoutTheMiddle(List<Section> all) {
    Section gap = new Section();
    gap.message.append("... ").append(all.size() - MAX_SECTIONS).append(" exceptions left out");
    List<Section> kept = new ArrayList<>(all.subList(0, MAX_SECTIONS / 2));
    kept.add(gap);
    kept.addAll(all.subList(all.size() - MAX_SECTIONS / 2, all.size()));
    return kept;
  }

  private static String shorten(List<Section> sections) {
    shareOutFrames(sections);
    int messageLength =
        Math.min(MAX_MESSAGE, Math.max(MIN_MESSAGE, ROOM_FOR_MESSAGES / sections.size()));
    return sections.stream()
        .map(section -> print(section, messageLength))
        .collect(Collectors.joining("\n"));
  }

  /** Gives each section one more frame in turn, for as long as there is room. */
  private static void shareOutFrames(List<Section> sections) {
    int room = ROOM_FOR_FRAMES - sections.size() * leftOut(1000).length();
    for (boolean added = true; added; ) {
      added = false;
      for (Section section : sections) {
        if (section.framesKept < section.frames.size()
            && section.frames.get(section.framesKept).length() < room) {
          room -= section.frames.get(section.framesKept++).length() + 1;
          added = true;
        }
      }
    }
  }

  private static String print(Section section, int messageLength) {
    StringBuilder text = new StringBuilder(cut(section.message.toString(), messageLength));
    section.frames.subList(0, section.framesKept).forEach(frame -> text.append('\n').append(frame));
    if (section.framesKept < section.frames.size()) {
      text.append(leftOut(section.frames.size() - section.framesKept));
    }
    return text.toString();
  }

  private static String leftOut(int lines) {
    return "\n\t... " + lines + " line(s) left out";
  }

  private static String cut(String text, int length) {
    if (text.length() <= length) {
      return text;
    }
    int end = Character.isHighSurrogate(text.charAt(length - 2)) ? length - 2 : length - 1;
    return text.substring(0, end) + "…";
  }
}
