package dev.sluice.api;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.core.type.TypeReference;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.datatype.jsr310.JavaTimeModule;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.math.BigDecimal;
import java.time.ZonedDateTime;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The starter's {@code PayloadsTest} also sends random values of many types through this codec. */
class JsonCodecTest {
  private static final Codec<Map<String, Object>> UNTYPED = Codec.json(new TypeReference<>() {});
  private static final ZonedDateTime BERLIN =
      ZonedDateTime.parse("2027-01-01T00:30+01:00[Europe/Berlin]");

  record Invoice(ZonedDateTime at, Optional<String> note, double ratio, Set<String> tags) {}

  record Attachment(List<byte[]> parts, StringBuilder name) {}

  record Tagged(Map<String, Object> tags) {}

  record Stamped(ZonedDateTime at) {}

  static final class NoCreator {
    public final int width;

    NoCreator(int width, int height) {
      this.width = width * height;
    }
  }

  static class Animal {
    public String name = "Rex";
  }

  static final class Dog extends Animal {
    public int tricks = 3;
  }

  private static String logOf(Runnable action) {
    PrintStream original = System.err;
    ByteArrayOutputStream log = new ByteArrayOutputStream();
    System.setErr(new PrintStream(log, true, UTF_8));
    try {
      action.run();
    } finally {
      System.setErr(original);
    }
    return log.toString(UTF_8);
  }

  private static Object untyped(String number) {
    return UNTYPED.decode(("{\"n\":[" + number + "]}").getBytes(UTF_8)).getOrDefault("n", "");
  }

  @Test
  void whatComesBackWholeGetsNoWarning() {
    Codec<Invoice> codec = Codec.json(Invoice.class);
    Invoice invoice = new Invoice(BERLIN, Optional.of("NaN"), Double.NaN, Set.of("a", "b", "c"));

    String log =
        logOf(
            () -> {
              assertThat(codec.decode(codec.encode(invoice))).isEqualTo(invoice);
              Codec.json(Attachment.class)
                  .encode(new Attachment(List.of(new byte[] {1}), new StringBuilder("a")));
            });

    assertThat(log).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"19.90", "0.30000000000000004", "2.0E23", "1.9999999999999998E23", "-0.0"})
  void anUntypedNumberThatADoubleHoldsIsADouble(String number) {
    assertThat(untyped(number)).isEqualTo(List.of(Double.valueOf(number)));
  }

  @ParameterizedTest
  @ValueSource(strings = {"12345678901234567.89", "0.1000000000000000001", "1E+400", "1E-400"})
  void anyOtherKeepsEveryDigit(String number) {
    assertThat(untyped(number)).isEqualTo(List.of(new BigDecimal(number)));
  }

  @Test
  void anUntypedInfinityIsRefusedAtEveryPush() {
    for (int i = 0; i < 3; i++) {
      assertThatThrownBy(() -> UNTYPED.encode(Map.of("n", List.of(Float.NEGATIVE_INFINITY))))
          .isInstanceOf(CodecException.class)
          .hasMessageContainingAll("-Infinity", "arrive as text");
    }
  }

  @Test
  void aClassThatCannotBeReadIsStoredWithOneWarning() {
    Runnable push =
        () ->
            assertThat(Codec.json(NoCreator.class).encode(new NoCreator(2, 3)))
                .asString(UTF_8)
                .isEqualTo("{\"width\":6}");

    assertThat(logOf(push)).contains("WARN", "NoCreator", "written but not read", "Creator");
    assertThat(logOf(push)).isEmpty();
  }

  @Test
  void aValueThatChangesIsNamedByItsPlaceAndNotItsContent() {
    Codec<Tagged> codec = Codec.json(Tagged.class);
    assertThat(logOf(() -> codec.encode(new Tagged(Map.of("secret", "text"))))).isEmpty();
    assertThat(logOf(() -> codec.encode(new Tagged(Map.of("secret", new UUID(1, 2))))))
        .contains("payload.tags[*] is pushed as java.util.UUID and arrives as java.lang.String")
        .doesNotContain("secret");
    assertThat(logOf(() -> Codec.json(Animal.class).encode(new Dog()))).contains("Dog", "Animal");
  }

  @Test
  void yourOwnMapperWritesAsItIsSetUpAndALostZoneGetsAWarning() throws Exception {
    ObjectMapper mapper = new ObjectMapper().registerModule(new JavaTimeModule());
    Stamped stamped = new Stamped(BERLIN);
    byte[] expected = mapper.writeValueAsBytes(stamped);

    assertThat(
            logOf(
                () ->
                    assertThat(Codec.json(Stamped.class, mapper).encode(stamped))
                        .isEqualTo(expected)))
        .contains("payload.at (java.time.ZonedDateTime) arrives with another value");
  }
}
