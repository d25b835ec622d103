package checks;

import dev.sluice.embedded.EmbeddedRedis;
import java.nio.file.Path;
import java.util.List;

/** Runs a command with the URL of a new Redis, on a free loopback port, as its last argument. */
public final class WithRedis {
  private WithRedis() {}

  /** Takes a folder for the server's files, and then the command. */
  public static void main(String[] arguments) throws Exception {
    int status;
    try (EmbeddedRedis redis =
        EmbeddedRedis.in(Path.of(arguments[0])).port(EmbeddedRedis.freePort()).start()) {
      ProcessBuilder command = new ProcessBuilder().inheritIO();
      command.command().addAll(List.of(arguments).subList(1, arguments.length));
      command.command().add(redis.url());
      status = command.start().waitFor();
    }
    System.exit(status);
  }
}
