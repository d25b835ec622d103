package dev.sluice.system.release;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import javax.tools.ToolProvider;

/**
 * The released commit, built, and what is compiled against it.
 *
 * @param jar the command's jar, which holds every style and library
 * @param application the classes of {@link SluiceApplication}
 * @param styles the class path of all its styles, the example of CONTRIBUTING.md among them
 */
record Release(Path jar, Path application, List<Path> styles) {
  private static final Path ROOT = Path.of("").toAbsolutePath().getParent();
  private static final Path SOURCES = Path.of("src/test/java/dev/sluice/system/release");
  private static final String EXAMPLE = "dev/sluice/system/contract/shortest";
  private static final List<String> STYLE_MODULES =
      List.of("fifo-lifo", "durable", "reliable", "delayed", "priority-block");

  private static Release built;

  /** The first call in a checkout builds the commit, which takes a minute or more. */
  static synchronized Release get() {
    if (built == null) {
      try {
        built = build(Files.createTempDirectory(Path.of("target").toAbsolutePath(), "release"));
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
    return built;
  }

  private static Release build(Path folder) throws IOException {
    Path jar = Path.of(run(ROOT.resolve("scripts/released-jar").toString()));
    Path application = Files.createDirectory(folder.resolve("application"));
    compile(
        jar,
        application,
        Stream.of("Application.java", "SluiceApplication.java").map(SOURCES::resolve));

    List<Path> styles =
        new ArrayList<>(List.of(exampleStyle(jar, folder), cronLibrary(jar, folder)));
    STYLE_MODULES.forEach(module -> styles.add(jar.resolveSibling("queue-" + module + ".jar")));
    return new Release(jar, application, styles);
  }

  /** Compiles the example of CONTRIBUTING.md as it was released, and returns its folder. */
  private static Path exampleStyle(Path jar, Path folder) throws IOException {
    // The script keeps the jars in a folder that is named after their commit.
    String tests = jar.getParent().getFileName() + ":system-tests/src/test/";
    Path classes = Files.createDirectory(folder.resolve("example"));
    String archive = folder.resolve("example.tar").toString();
    for (String kind : List.of("java", "resources")) {
      run("git", "archive", "--output", archive, tests + kind, EXAMPLE);
      run("tar", "-xf", archive, "-C", classes.toString());
    }
    try (Stream<Path> files = Files.list(classes.resolve(EXAMPLE))) {
      compile(jar, classes, files.filter(file -> file.toString().endsWith(".java")));
    }
    return classes;
  }

  /** Unpacks the one library that a released style needs, and that today's code does not bring. */
  private static Path cronLibrary(Path jar, Path folder) throws IOException {
    Path classes = folder.resolve("cron-utils");
    Files.createDirectories(classes.resolve("com"));
    try (FileSystem zip = FileSystems.newFileSystem(jar);
        Stream<Path> files = Files.walk(zip.getPath("com/cronutils"))) {
      for (Path file : files.toList()) {
        Files.copy(file, classes.resolve(file.toString()));
      }
    }
    return classes;
  }

  private static void compile(Path jar, Path output, Stream<Path> sources) {
    String[] arguments =
        Stream.concat(Stream.of("-proc:none", "-cp", jar, "-d", output), sources)
            .map(Object::toString)
            .toArray(String[]::new);
    ByteArrayOutputStream messages = new ByteArrayOutputStream();
    int status = ToolProvider.getSystemJavaCompiler().run(null, messages, messages, arguments);
    assertThat(status).as("Compiling against the release: %s", messages.toString(UTF_8)).isZero();
  }

  /** Runs a program in the root of the checkout, and returns its standard output. */
  private static String run(String... command) throws IOException {
    // Maven ends its messages with a colour code and no line break, so they are kept apart.
    Path errors = Files.createTempFile(Path.of("target"), "release", ".log");
    Process process =
        new ProcessBuilder(command).directory(ROOT.toFile()).redirectError(errors.toFile()).start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8).strip();
    int status = process.onExit().join().exitValue();
    assertThat(status).as("%s: %s", command[0], Files.readString(errors)).isZero();
    return output;
  }
}
