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
import java.util.function.Predicate;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** The process's streams and environment. Every line that it prints is safe to show. */
public final class Terminal {
  private static final Pattern CREDENTIALS =
      Pattern.compile("(?i)(redis[a-z+]*:/*)\\S*@|(password=)[^\\s&\"']+");

  private final InputStream in;
  private final OutputStream out;
  private final PrintStream err;
  private final Map<String, String> environment;
  private final Predicate<Channel> isTty;
  private final StopSignal stop;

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
    this.out = out;
    this.err = new PrintStream(err, true, UTF_8);
    this.environment = environment;
    this.isTty = isTty;
    this.stop = stop;
  }

  /** Not {@code System.out}, which hides a full disk or a closed pipe. */
  public static Terminal system() {
    return new Terminal(
        System.in,
        new FileOutputStream(FileDescriptor.out),
        new FileOutputStream(FileDescriptor.err),
        System.getenv(),
        Terminal::isSystemTty,
        new StopSignal("INT", "TERM", "HUP"));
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
    return isTty.test(channel);
  }

  /** An environment variable, unless it is empty. */
  public Optional<String> variable(String name) {
    return Optional.ofNullable(environment.get(name)).filter(value -> !value.isEmpty());
  }

  /** Prints one line of the result. */
  public void say(String line) {
    try {
      out.write((Text.printable(line) + "\n").getBytes(UTF_8));
    } catch (IOException e) {
      throw new CommandException("Can't write to standard output: " + e.getMessage(), e);
    }
  }

  /** Prints one line on standard error, without the password of any URL that it quotes. */
  public void warn(String line) {
    err.print(
        "sluice: " + Text.printable(CREDENTIALS.matcher(line).replaceAll(Terminal::masked)) + "\n");
  }

  /** Replaces the line of progress, which only a person sees. An empty text removes it. */
  public void progress(String text) {
    if (isTty(Channel.ERR)) {
      err.print("\r\033[K" + Text.printable(text));
    }
  }

  public void printStackTrace(Throwable error) {
    StringWriter trace = new StringWriter();
    error.printStackTrace(new PrintWriter(trace));
    trace.toString().lines().forEach(line -> warn(line.replace("\t", "  ")));
  }

  /** Returns only if a person agrees to what is about to happen. */
  public void confirm(String plan) throws IOException {
    if (!isTty(Channel.IN)) {
      throw new IllegalArgumentException("This would " + plan + ": add --yes to do so");
    }
    err.print(Text.printable("This will " + plan + ". Go on? [y/N] "));
    String answer = new BufferedReader(new InputStreamReader(in, UTF_8)).readLine();
    if (answer == null || !answer.strip().matches("(?i)y|yes")) {
      throw new CommandException("Nothing was changed");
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
