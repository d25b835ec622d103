package dev.sluice.api.internal.json;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.JavaType;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.ObjectReader;
import com.fasterxml.jackson.databind.ObjectWriter;
import dev.sluice.api.Codec;
import dev.sluice.api.CodecException;
import java.io.IOException;
import java.lang.reflect.Type;

/** JSON through Jackson 2. */
public final class JsonCodec<T> implements Codec<T> {
  private final ObjectReader reader;
  private final ObjectWriter writer;
  private final String typeName;
  private final ReadBack readBack;

  /** Uses the mapper as it is set up. */
  public JsonCodec(ObjectMapper mapper, Type type) {
    JavaType javaType = mapper.constructType(type);
    this.reader = mapper.readerFor(javaType);
    this.writer = mapper.writerFor(javaType);
    this.typeName = javaType.toCanonical();
    this.readBack = new ReadBack(typeName, this::decode);
  }

  @Override
  public byte[] encode(T payload) {
    byte[] bytes;
    try {
      bytes = writer.writeValueAsBytes(payload);
    } catch (IOException e) {
      throw new CodecException("Can't write " + typeName + " as JSON: " + e.getMessage(), e);
    }
    readBack.check(payload, bytes);
    return bytes;
  }

  @Override
  public T decode(byte[] bytes) {
    T payload;
    try (JsonParser parser = ExactNumberParser.around(reader.createParser(bytes))) {
      payload = reader.readValue(parser);
    } catch (IOException e) {
      throw new CodecException("Can't read the JSON as " + typeName + ": " + e.getMessage(), e);
    }
    if (payload == null) {
      throw new CodecException("Expected " + typeName + ", but the JSON is null");
    }
    return payload;
  }
}
