package dev.sluice.cli.terminal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The process's streams and environment. Every line that it prints is safe to show. */
public final class Terminal {
  private static final Pattern CREDENTIALS =
      Pattern.compile("(?i)(redis[a-z+]*:/*)\\S*@|(password=)[^\\s&\"']+");

  private static final Terminal SYSTEM =
      new Terminal(
          System.in,
          new FileOutputStream(FileDescriptor.out),
          new FileOutputStream(FileDescriptor.err),
          System.getenv(),
          Terminal::isSystemTty,
          new StopSignal("INT", "TERM", "HUP"));

  private final InputStream in;
  private final BufferedReader answers;
  private final OutputStream out;
  private final PrintStream err;
  private final Map<String, String> environment;
  private final Set<Channel> ttys;
  private final StopSignal stop;
  private final StatusLine statusLine;

  /** A standard stream. */
  public enum Channel {
    IN(0),
    OUT(1),
    ERR(2);

    private final int descriptor;

    Channel(int descriptor) {
      this.descriptor = descriptor;
    }
  }

  public Terminal(
      InputStream in,
      OutputStream out,
      OutputStream err,
      Map<String, String> environment,
      Predicate<Channel> isTty,
      StopSignal stop) {
    this.in = in;
    this.answers = new BufferedReader(new InputStreamReader(in, UTF_8));
    this.out = out;
    this.err = new PrintStream(err, true, UTF_8);
    this.environment = environment;
    this.ttys = Stream.of(Channel.values()).filter(isTty).collect(Collectors.toSet());
    this.stop = stop;
    this.statusLine = new StatusLine(this.err);
  }

  /** Not {@code System.out}, which hides a full disk or a closed pipe. */
  public static Terminal system() {
    return SYSTEM;
  }

  public InputStream in() {
    return in;
  }

  public OutputStream out() {
    return out;
  }

  public OutputStream err() {
    return err;
  }

  public StopSignal stop() {
    return stop;
  }

  public boolean isTty(Channel channel) {
    return ttys.contains(channel);
  }

  /** Whether a person runs the command, with none of its streams redirected. */
  public boolean isInteractive() {
    return ttys.size() == Channel.values().length;
  }

  /** An environment variable, unless it is empty. */
  public Optional<String> variable(String name) {
    return Optional.ofNullable(environment.get(name)).filter(value -> !value.isEmpty());
  }

  /** Prints one line of the result. */
  public void say(String line) {
    try {
      write(Channel.OUT, (Text.printable(line) + "\n").getBytes(UTF_8));
    } catch (IOException e) {
      throw new CommandException("Can't write to standard output: " + e.getMessage(), e);
    }
  }

  /** Prints a payload or a result: byte for byte, but on a terminal as lines that are safe. */
  public void sayBytes(byte[] bytes) throws IOException {
    if (isTty(Channel.OUT)) {
      new String(bytes, UTF_8).lines().forEach(this::say);
    } else {
      write(Channel.OUT, bytes);
    }
  }

  /** Writes bytes unchanged and in one piece, with the line of progress out of their way. */
  public void write(Channel channel, byte[] bytes) throws IOException {
    OutputStream stream = channel == Channel.OUT ? out : err;
    statusLine.beforeOutput();
    try {
      synchronized (stream) {
        stream.write(bytes);
      }
    } finally {
      statusLine.afterOutput();
    }
  }

  /** Prints one line on standard error, without the password of any URL that it quotes. */
  public void warn(String line) {
    statusLine.beforeOutput();
    err.print(
        "sluice: " + Text.printable(CREDENTIALS.matcher(line).replaceAll(Terminal::masked)) + "\n");
    statusLine.afterOutput();
  }

  /** The same as {@link #warn}, for a line that only a person needs. */
  public void tell(String line) {
    if (isTty(Channel.ERR)) {
      warn(line);
    }
  }

  /** Replaces the line of progress, which only a person sees. The time taken so far follows it. */
  public void progress(String text) {
    showStatus(text, true);
  }

  /** The same as {@link #progress} without the time, for work that has no end. */
  public void status(String text) {
    showStatus(text, false);
  }

  public void endProgress() {
    statusLine.remove();
  }

  public void printStackTrace(Throwable error) {
    StringWriter trace = new StringWriter();
    error.printStackTrace(new PrintWriter(trace));
    trace.toString().lines().forEach(line -> warn(line.replace("\t", "  ")));
  }

  /** Returns only if a person agrees to what is about to happen. */
  public void confirm(String plan) throws IOException {
    endProgress();
    if (!isTty(Channel.IN)) {
      throw new IllegalArgumentException("This would " + plan + ": add --yes to do so");
    }
    err.print(Text.printable("This will " + plan + ". Go on? [y/N] "));
    String answer = answers.readLine();
    if (answer == null || !answer.strip().matches("(?i)y|yes")) {
      throw new CommandException("Nothing was changed");
    }
  }

  private void showStatus(String text, boolean timed) {
    if (isTty(Channel.ERR) && !"dumb".equals(environment.get("TERM"))) {
      statusLine.show(Text.printable(text), timed);
    }
  }

  private static String masked(MatchResult secret) {
    return secret.group(1) != null ? "$1***@" : "$2***";
  }

  // Java can only tell whether input and output are both terminals, so Linux is asked first.
  @SuppressWarnings("SystemConsoleNull")
  private static boolean isSystemTty(Channel channel) {
    try {
      String device =
          Files.readSymbolicLink(Path.of("/proc/self/fd/" + channel.descriptor)).toString();
      return device.startsWith("/dev/pts/") || device.startsWith("/dev/tty");
    } catch (IOException e) {
      return System.console() != null;
    }
  }
}
