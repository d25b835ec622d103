package dev.sluice.spring.internal.codec;

import dev.sluice.api.Codec;
import dev.sluice.api.CodecException;
import dev.sluice.api.internal.json.Decimals;
import dev.sluice.api.internal.json.ReadBack;
import java.lang.reflect.Type;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.core.StreamReadFeature;
import tools.jackson.core.json.JsonFactory;
import tools.jackson.core.util.JsonParserDelegate;
import tools.jackson.databind.ObjectReader;
import tools.jackson.databind.ObjectWriter;
import tools.jackson.databind.json.JsonMapper;

/** JSON through Jackson 3, which Spring Boot 4 configures. Loaded only where that is present. */
final class Jackson3Codec implements Codec<Object> {
  private final JsonFactory parsers;
  private final ObjectReader reader;
  private final ObjectWriter writer;
  private final String typeName;
  private final ReadBack readBack;

  Jackson3Codec(JsonMapper mapper, Type type) {
    // Jackson limits only what it reads, so a longer value would be accepted and then go to dead.
    JsonFactory limited = mapper.tokenStreamFactory();
    this.parsers =
        limited
            .rebuild()
            .enable(StreamReadFeature.USE_FAST_BIG_NUMBER_PARSER)
            .streamReadConstraints(
                limited
                    .streamReadConstraints()
                    .rebuild()
                    .maxStringLength(Integer.MAX_VALUE)
                    .maxNameLength(Integer.MAX_VALUE)
                    .maxNumberLength(Integer.MAX_VALUE)
                    .build())
            .build();
    this.reader = mapper.readerFor(mapper.constructType(type));
    this.writer = mapper.writerFor(mapper.constructType(type));
    this.typeName = type.getTypeName();
    this.readBack = new ReadBack(typeName, this::decode);
  }

  @Override
  public byte[] encode(Object payload) {
    byte[] bytes;
    try {
      bytes = writer.writeValueAsBytes(payload);
    } catch (JacksonException e) {
      throw new CodecException("Can't write " + typeName + " as JSON: " + e.getMessage(), e);
    }
    readBack.check(payload, bytes);
    return bytes;
  }

  @Override
  public Object decode(byte[] bytes) {
    Object payload;
    try (JsonParser parser = parserOf(bytes)) {
      payload = reader.readValue(parser);
    } catch (JacksonException e) {
      throw new CodecException("Can't read the JSON as " + typeName + ": " + e.getMessage(), e);
    }
    if (payload == null) {
      throw new CodecException("Expected " + typeName + ", but the JSON is null");
    }
    return payload;
  }

  private JsonParser parserOf(byte[] bytes) {
    // A deserializer that reads a tree needs the mapper's context, which only its parsers give.
    try (JsonParser ofMapper = reader.createParser(new byte[0])) {
      return new ExactNumberParser(parsers.createParser(ofMapper.objectReadContext(), bytes));
    }
  }

  /** Offers a number as a {@code BigDecimal} if a {@code Double} would round it. */
  private static final class ExactNumberParser extends JsonParserDelegate {
    ExactNumberParser(JsonParser parser) {
      super(parser);
    }

    @Override
    public NumberType getNumberType() {
      return needsBigDecimal() ? NumberType.BIG_DECIMAL : super.getNumberType();
    }

    @Override
    public NumberTypeFP getNumberTypeFP() {
      return needsBigDecimal() ? NumberTypeFP.BIG_DECIMAL : super.getNumberTypeFP();
    }

    @Override
    public Number getNumberValue() {
      return needsBigDecimal() ? getDecimalValue() : super.getNumberValue();
    }

    @Override
    public Object getNumberValueDeferred() {
      return needsBigDecimal() ? getDecimalValue() : super.getNumberValueDeferred();
    }

    private boolean needsBigDecimal() {
      return hasToken(JsonToken.VALUE_NUMBER_FLOAT) && Decimals.needsBigDecimal(getString());
    }
  }
}
