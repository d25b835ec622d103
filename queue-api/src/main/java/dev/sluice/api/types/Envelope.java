package dev.sluice.api.types;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.sluice.api.internal.json.Mappers;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A payload with its type's name, stored as {@code {"@type":"NAME","data":PAYLOAD}}. */
final class Envelope {
  private static final String TYPE = "@type";
  private static final String DATA = "data";
  private static final byte[] BEFORE_TYPE = ("{\"" + TYPE + "\":\"").getBytes(UTF_8);
  private static final byte[] BEFORE_DATA = ("\",\"" + DATA + "\":").getBytes(UTF_8);

  final String type;
  final byte[] data;

  private Envelope(String type, byte[] data) {
    this.type = type;
    this.data = data;
  }

  /** The name must have nothing that JSON would escape. */
  static byte[] write(String type, byte[] data) {
    byte[] name = type.getBytes(UTF_8);
    int length = BEFORE_TYPE.length + name.length + BEFORE_DATA.length + data.length + 1;
    return ByteBuffer.allocate(length)
        .put(BEFORE_TYPE)
        .put(name)
        .put(BEFORE_DATA)
        .put(data)
        .put((byte) '}')
        .array();
  }

  /** Returns null if the bytes are no envelope. */
  static @Nullable Envelope read(byte[] bytes) {
    Envelope own = readAsWritten(bytes);
    return own != null ? own : readAsJson(bytes);
  }

  /** Needs no parser, so it is quick, and the data need not be JSON. */
  private static @Nullable Envelope readAsWritten(byte[] bytes) {
    if (!has(bytes, 0, BEFORE_TYPE) || bytes[bytes.length - 1] != '}') {
      return null;
    }
    int end = BEFORE_TYPE.length;
    while (end < bytes.length && bytes[end] != '"' && bytes[end] != '\\') {
      end++;
    }
    if (!has(bytes, end, BEFORE_DATA)) {
      return null;
    }
    return new Envelope(
        new String(bytes, BEFORE_TYPE.length, end - BEFORE_TYPE.length, UTF_8),
        Arrays.copyOfRange(bytes, end + BEFORE_DATA.length, bytes.length - 1));
  }

  /** Reads what a person or another program wrote, with spaces or in the other order. */
  private static @Nullable Envelope readAsJson(byte[] bytes) {
    String type = null;
    byte[] data = null;
    try (JsonParser json = Mappers.DEFAULT.createParser(bytes)) {
      if (json.nextToken() != JsonToken.START_OBJECT) {
        return null;
      }
      for (String field = json.nextFieldName(); field != null; field = json.nextFieldName()) {
        JsonToken value = json.nextToken();
        if (field.equals(TYPE) && value == JsonToken.VALUE_STRING) {
          type = json.getText();
        } else if (field.equals(DATA)) {
          data = valueAt(json, bytes);
        } else {
          return null;
        }
      }
      return type == null || data == null || json.nextToken() != null
          ? null
          : new Envelope(type, data);
    } catch (IOException notJson) {
      return null;
    }
  }

  private static byte @Nullable [] valueAt(JsonParser json, byte[] bytes) throws IOException {
    int start = (int) json.currentTokenLocation().getByteOffset();
    json.skipChildren();
    json.finishToken();
    // Jackson counts bytes only in UTF-8.
    return start < 0
        ? null
        : Arrays.copyOfRange(bytes, start, (int) json.currentLocation().getByteOffset());
  }

  private static boolean has(byte[] bytes, int start, byte[] part) {
    int end = start + part.length;
    return end <= bytes.length && Arrays.equals(bytes, start, end, part, 0, part.length);
  }
}
