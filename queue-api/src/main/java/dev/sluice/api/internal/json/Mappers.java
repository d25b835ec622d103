package dev.sluice.api.internal.json;

import com.fasterxml.jackson.annotation.JsonFormat;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.databind.BeanDescription;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JavaType;
import com.fasterxml.jackson.databind.JsonSerializer;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializationConfig;
import com.fasterxml.jackson.databind.SerializationFeature;
import com.fasterxml.jackson.databind.SerializerProvider;
import com.fasterxml.jackson.databind.cfg.MutableConfigOverride;
import com.fasterxml.jackson.databind.module.SimpleModule;
import com.fasterxml.jackson.databind.ser.BeanSerializerModifier;
import com.fasterxml.jackson.datatype.jdk8.Jdk8Module;
import com.fasterxml.jackson.datatype.jsr310.JavaTimeModule;
import java.io.IOException;
import java.time.OffsetDateTime;
import java.time.ZonedDateTime;
import java.util.List;

/** Jackson 2 mappers that are set up for payloads. */
public final class Mappers {
  /** The mapper behind {@code Codec.json}. */
  public static final ObjectMapper DEFAULT =
      keepValuesWhole(
          new ObjectMapper()
              .registerModules(new JavaTimeModule(), new Jdk8Module())
              .disable(SerializationFeature.WRITE_DATES_AS_TIMESTAMPS)
              .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
              .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS));

  private Mappers() {}

  /** A copy of an application's mapper that keeps zones, and reads all that it can write. */
  public static ObjectMapper forPayloads(ObjectMapper mapper) {
    ObjectMapper copy;
    try {
      copy = mapper.copy();
    } catch (IllegalStateException subclassWithoutCopy) {
      return mapper;
    }
    return keepValuesWhole(copy);
  }

  private static ObjectMapper keepValuesWhole(ObjectMapper mapper) {
    // Jackson limits only what it reads, so a longer value would be accepted and then go to dead.
    mapper
        .getFactory()
        .setStreamReadConstraints(
            mapper
                .getFactory()
                .streamReadConstraints()
                .rebuild()
                .maxStringLength(Integer.MAX_VALUE)
                .maxNameLength(Integer.MAX_VALUE)
                .maxNumberLength(Integer.MAX_VALUE)
                .build());
    // A time that is written as a number has no zone.
    for (Class<?> type : List.of(ZonedDateTime.class, OffsetDateTime.class)) {
      MutableConfigOverride override = mapper.configOverride(type);
      if (override.getFormat() == null) {
        override.setFormat(JsonFormat.Value.forShape(JsonFormat.Shape.STRING));
      }
    }
    JsonParser.Feature fastBigNumbers =
        StreamReadFeature.USE_FAST_BIG_NUMBER_PARSER.mappedFeature();
    return mapper
        .registerModule(new SimpleModule("sluice").setSerializerModifier(new WholeKeys()))
        .enable(fastBigNumbers)
        .enable(SerializationFeature.WRITE_DATES_WITH_ZONE_ID)
        .disable(SerializationFeature.WRITE_DATES_WITH_CONTEXT_TIME_ZONE)
        .disable(DeserializationFeature.ADJUST_DATES_TO_CONTEXT_TIME_ZONE);
  }

  @SuppressWarnings("serial") // It is never serialized.
  private static final class WholeKeys extends BeanSerializerModifier {
    @Override
    public JsonSerializer<?> modifyKeySerializer(
        SerializationConfig config, JavaType type, BeanDescription bean, JsonSerializer<?> usual) {
      if (!MapKeys.replaces(usual, type.getRawClass())) {
        return usual;
      }
      return new JsonSerializer<Object>() {
        @Override
        public void serialize(Object key, JsonGenerator json, SerializerProvider provider)
            throws IOException {
          json.writeFieldName(MapKeys.text(key));
        }
      };
    }
  }
}
