package dev.sluice.core.spi;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.core.internal.Sha1;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A Lua script from the class path.
 *
 * <p>A line {@code -- include NAME} brings in {@code include/NAME.lua}, once: from beside the
 * script, or else from Sluice's own ({@code arguments}, {@code clock}, {@code queue}, {@code
 * receipts}, {@code variadic}). A name that starts with a slash is a whole path, as of another
 * module's include. A script names its keys as {@code key.ROLE}, and just those are declared to
 * Redis.
 *
 * <p>Redis defines a script's functions anew on each call, which can cost more than its commands.
 * So an indented line {@code -- include here: NAME, NAME} brings includes into one block only, such
 * as a branch that is seldom taken. What the script has included before is not repeated.
 *
 * <p>An error that starts with {@code CONFLICT}, {@code NOTFOUND}, {@code FULL}, {@code WRONGTYPE}
 * or {@code INVALID} becomes the matching exception, with the rest as its message.
 */
public final class Script {
  private static final Pattern INCLUDE = Pattern.compile("-- include (\\S+)");
  private static final Pattern INCLUDE_HERE = Pattern.compile("\\s+-- include here: (.+)");
  private static final Pattern KEY = Pattern.compile("\\bkey\\.([a-z_]+)");

  private final String name;
  private final String source;
  private final String sha;
  private final List<String> roles;
  private final boolean readOnly;
  private final String shebang;
  private final String body;
  private final Map<String, Script> byMark = new ConcurrentHashMap<>();

  private Script(String name, String shebang, String body) {
    this.name = name;
    this.shebang = shebang;
    this.body = body;
    this.roles = KEY.matcher(body).results().map(match -> match.group(1)).distinct().toList();
    String keys =
        IntStream.range(0, roles.size())
            .mapToObj(i -> roles.get(i) + "=KEYS[" + (i + 1) + "]")
            .collect(Collectors.joining(","));
    this.source = shebang + "\nlocal key={" + keys + "}\n" + body;
    this.sha = Sha1.of(source);
    this.readOnly = shebang.contains("no-writes");
  }

  /**
   * Loads {@code NAME.lua} from the package of {@code owner}. Its first line says what a full Redis
   * does with it: {@code #!lua} is refused, while {@code #!lua flags=allow-oom} and {@code #!lua
   * flags=no-writes} run.
   */
  public static Script load(Class<?> owner, String name) {
    List<String> lines = read(owner, name).orElseThrow(() -> missing(owner, name));
    if (lines.isEmpty() || !lines.get(0).startsWith("#!lua")) {
      throw new IllegalArgumentException(name + ".lua must start with #!lua");
    }
    StringBuilder body = new StringBuilder();
    expand(owner, lines.subList(1, lines.size()), new HashSet<>(), body);
    return new Script(name, lines.get(0), body.toString());
  }

  /** Its file name, without the ending. */
  public String name() {
    return name;
  }

  /** The text that Redis runs. */
  public String source() {
    return source;
  }

  /** The name that Redis caches it under. */
  public String sha() {
    return sha;
  }

  /** The roles of its keys, in the order of {@code KEYS}. */
  public List<String> roles() {
    return roles;
  }

  /** Whether it declares that it writes nothing. */
  public boolean isReadOnly() {
    return readOnly;
  }

  /** The line of Lua that tells {@code require_registered} what its caller opened the queue as. */
  static String markOf(Style style) {
    if (!style.name().matches("[A-Za-z0-9._-]+")) {
      throw new IllegalArgumentException(
          "A style's name can hold only letters, digits, dots, hyphens and underscores, but is \"%s\""
              .formatted(style.name()));
    }
    return "local opened={style='" + style.name() + "',format=" + style.format() + "}\n";
  }

  /** This script behind a style's {@linkplain #markOf mark}. */
  Script forStyle(String mark) {
    Script marked = byMark.get(mark);
    return marked != null
        ? marked
        : byMark.computeIfAbsent(mark, unused -> new Script(name, shebang, mark + body));
  }

  /**
   * This script with another as its function {@code push}. The last argument says how many before
   * it are this script's own. They move to {@code guard_args}, so that the other never sees them.
   */
  Script around(Script push) {
    String start =
        """
        local guard_args = {}
        for i = tonumber(table.remove(ARGV)), 1, -1 do guard_args[i] = table.remove(ARGV) end
        local function push()
        """;
    return new Script(push.name, push.shebang, start + push.body + "end\n" + body);
  }

  private static void expand(
      Class<?> owner, List<String> lines, Set<String> included, StringBuilder body) {
    for (String line : lines) {
      Matcher include = INCLUDE.matcher(line);
      Matcher here = INCLUDE_HERE.matcher(line);
      if (here.matches()) {
        List<String> includes =
            Stream.of(here.group(1).split(", ", -1)).map(name -> "-- include " + name).toList();
        expand(owner, includes, new HashSet<>(included), body);
      } else if (include.matches()) {
        String name = include.group(1);
        String path = name.startsWith("/") ? name : "include/" + name;
        if (included.add(path)) {
          expand(
              owner,
              read(owner, path)
                  .or(() -> read(Script.class, path))
                  .orElseThrow(() -> missing(owner, path)),
              included,
              body);
        }
      } else if (!line.isBlank() && !line.stripLeading().startsWith("--")) {
        body.append(line).append('\n');
      }
    }
  }

  private static Optional<List<String>> read(Class<?> owner, String name) {
    String file = name + ".lua";
    // A whole path can lead into another jar, where on a module path only the class loader looks.
    try (InputStream in =
        file.startsWith("/")
            ? owner.getClassLoader().getResourceAsStream(file.substring(1))
            : owner.getResourceAsStream(file)) {
      return in == null
          ? Optional.empty()
          : Optional.of(new String(in.readAllBytes(), UTF_8).lines().toList());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static IllegalArgumentException missing(Class<?> owner, String name) {
    return new IllegalArgumentException(
        "There is no " + name + ".lua in " + owner.getPackageName());
  }
}
