package dev.sluice.spring;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.springframework.boot.SpringApplication;

/** An application that has spring-web only for its HTTP client, and the dashboard's jar. */
@Tag("slow")
class NonWebApplicationTest {
  static final class Main {
    public static void main(String[] arguments) {
      SpringApplication application = new SpringApplication(Main.class);
      application.run("--spring.config.name=none").close();
      System.out.println("It ran as " + application.getWebApplicationType());
    }
  }

  @Test
  void staysWithoutAWebServer() throws Exception {
    String classPath =
        Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
            .filter(jar -> !new File(jar).getName().matches(".*(tomcat|webmvc).*"))
            .collect(Collectors.joining(File.pathSeparator));
    assertThat(classPath)
        .contains("spring-web-", "jakarta.servlet-api", "javalin")
        .doesNotContain("jetty-websocket", "cdi-api");

    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    Process process =
        new ProcessBuilder(java, "-XX:TieredStopAtLevel=1", "-cp", classPath, Main.class.getName())
            .redirectErrorStream(true)
            .start();

    assertThat(process.getInputStream()).asString(UTF_8).contains("It ran as NONE");
  }
}
