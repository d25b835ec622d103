package dev.sluice.api.types;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.Codec;
import dev.sluice.api.CodecException;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class JobTypesTest {
  sealed interface Job {}

  sealed interface Mail extends Job {}

  record Welcome(String to) implements Mail {}

  @JobType(value = "invoice", aliases = "Bill")
  record Invoice(int number) implements Mail {}

  record Tidy() implements Job {}

  enum Report implements Job {
    DAILY {}
  }

  record Event(String type, String data) {}

  private static final AtomicBoolean LOADED = new AtomicBoolean();

  static class Stranger {
    static {
      LOADED.set(true);
    }
  }

  private final JobTypes<Job> types = JobTypes.of(Job.class);

  @Test
  void aSealedInterfaceGivesAllItsLeaves() {
    assertThat(types.types()).containsOnlyKeys("Welcome", "invoice", "Tidy", "Report");
    for (Job job : List.of(new Welcome("\"}"), new Invoice(7), new Tidy(), Report.DAILY)) {
      assertThat(types.decode(types.encode(job))).isEqualTo(job);
    }
    assertThat(new String(types.encode(new Invoice(7)), UTF_8))
        .isEqualTo("{\"@type\":\"invoice\",\"data\":{\"number\":7}}");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{\"@type\":\"Bill\",\"data\":{\"number\":7}}",
        "{\"@type\":\"invoice\",\"data\":{\"number\":7}}\n",
        "{\"@type\":\"\\u0069nvoice\",\"data\":{\"number\":7}}",
        " {\n  \"data\" : { \"number\" : 7 },\n  \"@type\" : \"invoice\"\n}"
      })
  void aliasesAndOtherProgramsJsonAreRead(String json) {
    assertThat(decode(types, json)).isEqualTo(new Invoice(7));
  }

  @Test
  void dataMayBeAnyValueOrNoJsonAtAll() {
    JobTypes<Object> open = JobTypes.of(Object.class).with("text", String.class).with(Long.class);
    Codec<Object> raw = open.withCodecs(type -> Codec.string());

    assertThat(decode(open, "{ \"data\": \"é\", \"@type\": \"text\" }")).isEqualTo("é");
    assertThat(decode(open, "{ \"@type\": \"Long\", \"data\": 12 }")).isEqualTo(12L);
    assertThat(raw.decode(raw.encode("} no \" JSON"))).isEqualTo("} no \" JSON");
  }

  @Test
  void aRenamedClassReadsTheJobsOfItsOldName() {
    record Greeting(String to) {}
    Codec<Object> renamed = JobTypes.of(Object.class).with("greeting", Greeting.class, "Welcome");

    assertThat(renamed.decode(types.encode(new Welcome("a")))).isEqualTo(new Greeting("a"));
  }

  @Test
  void aStoredNameNeverLoadsAClass() {
    String name = JobTypesTest.class.getName() + "$Stranger";

    assertThatThrownBy(
            () -> decode(JobTypes.of(Object.class), "{\"@type\":\"" + name + "\",\"data\":{}}"))
        .isInstanceOf(UnknownJobTypeException.class)
        .hasMessageContaining(name);
    assertThat(LOADED).isFalse();
  }

  @Test
  void aHostileNameIsShortAndOnOneLineInTheError() {
    String json = "{\"@type\":\"a\\nb" + "c".repeat(100_000) + "\",\"data\":1}";

    assertThatThrownBy(() -> decode(types, json)).message().contains("a?b").hasSizeLessThan(300);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "{",
        "[]",
        "{\"@type\":\"",
        "{\"@type\":\"Tidy\"}",
        "{\"@type\":1,\"data\":1}"
      })
  void aPayloadWithNoTypeIsRefused(String json) {
    assertThatThrownBy(() -> decode(types, json))
        .isInstanceOf(CodecException.class)
        .hasMessageContaining("names no job type");
  }

  @Test
  void payloadsFromBeforeTheTypesAreReadIfAskedFor() {
    Codec<Object> codec = JobTypes.of(Object.class).with(Job.class).withUntyped(Event.class);

    assertThat(decode(codec, "{\"type\":\"Tidy\",\"data\":\"x\"}"))
        .isEqualTo(new Event("Tidy", "x"));
    assertThat(codec.decode(codec.encode(new Tidy()))).isEqualTo(new Tidy());
  }

  @Test
  void mistakesAreRefusedByName() {
    assertThatThrownBy(() -> types.with("Bill", Tidy.class))
        .hasMessageContainingAll("Invoice", "Tidy", "\"Bill\"");
    assertThatThrownBy(() -> types.with("a\"b", Tidy.class)).hasMessageContaining("quote");
    assertThatThrownBy(() -> JobTypes.of(Object.class).encode(new Tidy()))
        .hasMessageContaining("Tidy is not among the queue's job types");
    assertThatThrownBy(
            () -> HandlersByType.of(Job.class).on(Tidy.class, job -> {}).on(Tidy.class, job -> {}))
        .hasMessageContaining("Tidy has two handlers");
  }

  private static Object decode(Codec<?> codec, String json) {
    return codec.decode(json.getBytes(UTF_8));
  }
}
