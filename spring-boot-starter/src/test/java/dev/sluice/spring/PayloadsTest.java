package dev.sluice.spring;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializationFeature;
import com.fasterxml.jackson.datatype.jdk8.Jdk8Module;
import com.fasterxml.jackson.datatype.jsr310.JavaTimeModule;
import dev.sluice.api.Codec;
import dev.sluice.api.CodecException;
import dev.sluice.spring.RandomPayloads.Box;
import dev.sluice.spring.RandomPayloads.Kind;
import dev.sluice.spring.internal.codec.Codecs;
import java.lang.reflect.Type;
import java.util.Map;
import java.util.Objects;
import java.util.TimeZone;
import java.util.TreeMap;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.ApplicationContext;
import org.springframework.util.ClassUtils;

/** A handler gets a value equal to the one pushed, whichever mapper the application has. */
@Tag("slow")
class PayloadsTest {
  enum Setup {
    /** With no mapper, the starter uses {@code Codec.json}. */
    NO_MAPPER,
    /** Jackson 3 under Spring Boot 4, and Jackson 2 before. */
    BOOTS_MAPPER,
    OWN_MAPPER;

    ApplicationContextRunner application() {
      ApplicationContextRunner application = new ApplicationContextRunner();
      return switch (this) {
        case NO_MAPPER -> application;
        case BOOTS_MAPPER -> StarterTestBase.withJackson(application);
        case OWN_MAPPER ->
            application.withBean(
                ObjectMapper.class,
                () ->
                    new ObjectMapper()
                        .registerModules(new JavaTimeModule(), new Jdk8Module())
                        .setTimeZone(TimeZone.getTimeZone("America/New_York")));
      };
    }
  }

  public record Grown(String name, int count) {}

  /** The first release called the application's mapper as it was, or else one set up like this. */
  private record Released(Object mapper) {
    static Released in(ApplicationContext context) {
      String jackson3 = "tools.jackson.databind.json.JsonMapper";
      Object mapper =
          ClassUtils.isPresent(jackson3, null)
              ? context
                  .getBeanProvider(ClassUtils.resolveClassName(jackson3, null))
                  .getIfAvailable()
              : null;
      return new Released(
          mapper != null
              ? mapper
              : context
                  .getBeanProvider(ObjectMapper.class)
                  .getIfAvailable(
                      () ->
                          new ObjectMapper()
                              .registerModule(new JavaTimeModule())
                              .disable(SerializationFeature.WRITE_DATES_AS_TIMESTAMPS)));
    }

    byte[] encode(Type type, Object value) throws ReflectiveOperationException {
      Object writer = forType("writerFor", type);
      return (byte[])
          writer.getClass().getMethod("writeValueAsBytes", Object.class).invoke(writer, value);
    }

    Object decode(Type type, byte[] bytes) throws ReflectiveOperationException {
      Object reader = forType("readerFor", type);
      return reader.getClass().getMethod("readValue", byte[].class).invoke(reader, (Object) bytes);
    }

    // Both Jacksons have these methods, but Jackson 3 is missing under Spring Boot 3.
    private Object forType(String method, Type type) throws ReflectiveOperationException {
      var construct = mapper.getClass().getMethod("constructType", Type.class);
      return mapper
          .getClass()
          .getMethod(method, construct.getReturnType())
          .invoke(mapper, construct.invoke(mapper, type));
    }
  }

  @SuppressWarnings("unchecked") // The values are made for the type.
  private static Codec<Object> codec(Codecs codecs, Type type) {
    return (Codec<Object>) codecs.of(type);
  }

  private static boolean equal(Object one, Object other) {
    return (one instanceof Box<?> left && other instanceof Box<?> right)
        ? Objects.deepEquals(left.value(), right.value())
        : one.equals(other);
  }

  private interface Property {
    /** Throws unless the property holds. */
    void check(Type type, Codec<Object> codec, Released released, Object value) throws Exception;
  }

  private static void forAllPayloads(Setup setup, Property property) {
    Map<String, String> failures = new TreeMap<>();
    setup
        .application()
        .run(
            context -> {
              Codecs codecs = new Codecs(context);
              Released released = Released.in(context);
              for (Kind kind : new RandomPayloads(1).kinds()) {
                Type type = kind.type().getType();
                Codec<Object> codec = codec(codecs, type);
                for (int i = 0; i < 40; i++) {
                  Object value = kind.values().get();
                  try {
                    property.check(type, codec, released, value);
                  } catch (Exception | AssertionError e) {
                    Throwable cause = e.getCause() == null ? e : e.getCause();
                    failures.putIfAbsent(
                        kind.type().toString(), "%.80s: %.200s%n".formatted(value, cause));
                  }
                }
              }
            });
    assertThat(failures).isEmpty();
  }

  @ParameterizedTest
  @EnumSource
  void theHandlerGetsAnEqualValue(Setup setup) {
    forAllPayloads(
        setup,
        (type, codec, released, value) -> {
          Object got = codec.decode(codec.encode(value));
          assertThat(equal(value, got)).withFailMessage(() -> "arrived as " + got).isTrue();
        });
  }

  @ParameterizedTest
  @EnumSource
  void theFirstReleaseAndThisOneReadEachOther(Setup setup) {
    forAllPayloads(
        setup,
        (type, codec, released, value) -> {
          byte[] old;
          Object before;
          try {
            old = released.encode(type, value);
            before = released.decode(type, old);
          } catch (ReflectiveOperationException neverWorked) {
            return;
          }
          Object upgraded = codec.decode(old);
          byte[] current = codec.encode(value);
          Object duringDeploy = released.decode(type, current);
          if (equal(value, before)) {
            assertThat(equal(value, upgraded) && equal(value, duringDeploy))
                .withFailMessage(() -> "arrived as " + upgraded + " and " + duringDeploy)
                .isTrue();
          }
        });
  }

  @ParameterizedTest
  @EnumSource
  void copesWithHugeTextNewFieldsAndUntypedNaN(Setup setup) {
    setup
        .application()
        .run(
            context -> {
              Codecs codecs = new Codecs(context);
              Codec<Object> grown = codec(codecs, Grown.class);
              Grown huge = new Grown("x".repeat(20_000_001), 1);
              assertThat(huge.equals(grown.decode(grown.encode(huge)))).isTrue();
              assertThat(grown.decode("{\"name\":\"old\"}".getBytes(UTF_8)))
                  .isEqualTo(new Grown("old", 0));
              assertThatThrownBy(
                      () -> codec(codecs, Object.class).encode(Map.of("ratio", Double.NaN)))
                  .isInstanceOf(CodecException.class)
                  .hasMessageContaining("NaN");
            });
  }
}
