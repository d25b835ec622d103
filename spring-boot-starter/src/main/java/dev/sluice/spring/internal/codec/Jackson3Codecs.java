package dev.sluice.spring.internal.codec;

import com.fasterxml.jackson.annotation.JsonFormat;
import dev.sluice.api.Codec;
import dev.sluice.api.internal.json.MapKeys;
import java.lang.reflect.Type;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.OffsetDateTime;
import java.time.ZonedDateTime;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.core.env.Environment;
import tools.jackson.core.JsonGenerator;
import tools.jackson.databind.BeanDescription;
import tools.jackson.databind.DeserializationConfig;
import tools.jackson.databind.DeserializationContext;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.JavaType;
import tools.jackson.databind.KeyDeserializer;
import tools.jackson.databind.SerializationConfig;
import tools.jackson.databind.SerializationContext;
import tools.jackson.databind.ValueSerializer;
import tools.jackson.databind.cfg.DateTimeFeature;
import tools.jackson.databind.cfg.MutableConfigOverride;
import tools.jackson.databind.deser.ValueDeserializerModifier;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.module.SimpleModule;
import tools.jackson.databind.ser.ValueSerializerModifier;

/** Makes codecs from a copy of the application's Jackson 3 mapper that keeps values whole. */
final class Jackson3Codecs {
  private static final String FAIL_ON_PRIMITIVES =
      "spring.jackson.deserialization.fail-on-null-for-primitives";

  private Jackson3Codecs() {}

  static @Nullable Function<Type, Codec<?>> ifMapperIn(BeanFactory beans) {
    JsonMapper original = beans.getBeanProvider(JsonMapper.class).getIfAvailable();
    if (original == null) {
      return null;
    }
    JsonMapper.Builder builder =
        original
            .rebuild()
            .addModule(
                new SimpleModule("sluice")
                    .setSerializerModifier(new KeyWriters())
                    .setDeserializerModifier(new KeyReaders()))
            .enable(DateTimeFeature.WRITE_DATES_WITH_ZONE_ID)
            .disable(DateTimeFeature.WRITE_DATES_WITH_CONTEXT_TIME_ZONE)
            .disable(DateTimeFeature.ADJUST_DATES_TO_CONTEXT_TIME_ZONE);
    for (Class<?> type : List.of(ZonedDateTime.class, OffsetDateTime.class)) {
      builder.withConfigOverride(type, Jackson3Codecs::writeAsText);
    }
    // Otherwise a deploy that adds an int to a record would send every queued job to dead.
    if (!beans.getBean(Environment.class).containsProperty(FAIL_ON_PRIMITIVES)) {
      builder.disable(DeserializationFeature.FAIL_ON_NULL_FOR_PRIMITIVES);
    }
    JsonMapper mapper = builder.build();
    return type -> new Jackson3Codec(mapper, type);
  }

  /** A time that is written as a number has no zone. */
  private static void writeAsText(MutableConfigOverride override) {
    if (override.getFormat() == null) {
      override.setFormat(JsonFormat.Value.forShape(JsonFormat.Shape.STRING));
    }
  }

  @SuppressWarnings("serial") // It is never serialized.
  private static final class KeyWriters extends ValueSerializerModifier {
    @Override
    public ValueSerializer<?> modifyKeySerializer(
        SerializationConfig config,
        JavaType type,
        BeanDescription.Supplier bean,
        ValueSerializer<?> usual) {
      boolean isLocale = type.hasRawClass(Locale.class) && MapKeys.isJacksons(usual);
      if (!isLocale && !MapKeys.replaces(usual, type.getRawClass())) {
        return usual;
      }
      return new ValueSerializer<Object>() {
        @Override
        public void serialize(Object key, JsonGenerator json, SerializationContext context) {
          json.writeName(MapKeys.text(key));
        }
      };
    }
  }

  /** As keys, Jackson 3 refuses long numbers and loses a locale's script. */
  @SuppressWarnings("serial") // It is never serialized.
  private static final class KeyReaders extends ValueDeserializerModifier {
    @Override
    public KeyDeserializer modifyKeyDeserializer(
        DeserializationConfig config, JavaType type, KeyDeserializer usual) {
      Class<?> keyType = type.getRawClass();
      if (!List.of(BigDecimal.class, BigInteger.class, Locale.class).contains(keyType)
          || !MapKeys.isJacksons(usual)) {
        return usual;
      }
      return new KeyDeserializer() {
        @Override
        public Object deserializeKey(String key, DeserializationContext context) {
          if (keyType == Locale.class) {
            return context.readTreeAsValue(context.getNodeFactory().stringNode(key), type);
          }
          return keyType == BigDecimal.class ? new BigDecimal(key) : new BigInteger(key);
        }
      };
    }
  }
}
