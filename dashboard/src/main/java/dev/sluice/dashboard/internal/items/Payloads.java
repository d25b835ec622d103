package dev.sluice.dashboard.internal.items;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.util.DefaultIndenter;
import com.fasterxml.jackson.core.util.DefaultPrettyPrinter;
import com.fasterxml.jackson.core.util.Separators;
import dev.sluice.api.admin.Item;
import dev.sluice.dashboard.internal.ItemJson;
import dev.sluice.dashboard.internal.Words;
import java.io.IOException;
import java.io.StringWriter;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Optional;

/** Ways to show bytes. */
public final class Payloads {
  private static final JsonFactory JSON = new JsonFactory();
  private static final HexFormat HEX = HexFormat.ofDelimiter(" ");
  private static final int LINE_BYTES = 16;
  private static final int PREVIEW_CHARACTERS = 160;
  private static final int PREVIEW_HEX_BYTES = 24;

  private Payloads() {}

  /** The beginning of an item's payload, as text or else in hexadecimal. */
  public static String preview(Item item) {
    return preview(item.payload(), !item.isCut());
  }

  /** The same for any bytes, or unless {@code whole} for their beginning. */
  public static String preview(byte[] bytes, boolean whole) {
    return ItemJson.textOf(bytes, whole)
        .map(text -> Words.cut(text, PREVIEW_CHARACTERS))
        .or(() -> ItemJson.wrappingOf(bytes).map(wrapping -> "(" + wrapping + ")"))
        .orElseGet(
            () ->
                HEX.formatHex(bytes, 0, Math.min(bytes.length, PREVIEW_HEX_BYTES))
                    + (bytes.length > PREVIEW_HEX_BYTES ? " …" : ""));
  }

  /** A JSON object or array, indented, with its numbers exactly as they were written. */
  public static Optional<String> prettyJson(String text) {
    StringWriter pretty = new StringWriter();
    try (JsonParser in = JSON.createParser(text);
        JsonGenerator out = JSON.createGenerator(pretty)) {
      out.setPrettyPrinter(
          new DefaultPrettyPrinter(
                  Separators.createDefaultInstance()
                      .withObjectFieldValueSpacing(Separators.Spacing.AFTER)
                      .withArrayEmptySeparator("")
                      .withObjectEmptySeparator(""))
              .withArrayIndenter(DefaultIndenter.SYSTEM_LINEFEED_INSTANCE));
      JsonToken token = in.nextToken();
      if (token == null || !token.isStructStart()) {
        return Optional.empty();
      }
      out.copyCurrentEvent(in);
      while (!in.getParsingContext().inRoot()) {
        if (in.nextToken().isNumeric()) {
          out.writeNumber(in.getText());
        } else {
          out.copyCurrentEvent(in);
        }
      }
      out.flush();
      return in.nextToken() == null ? Optional.of(pretty.toString()) : Optional.empty();
    } catch (IOException notJson) {
      return Optional.empty();
    }
  }

  /** Lines of offsets, hexadecimal bytes and their characters. */
  public static String hexDump(byte[] bytes) {
    StringBuilder dump = new StringBuilder();
    for (int start = 0; start < bytes.length; start += LINE_BYTES) {
      int end = Math.min(bytes.length, start + LINE_BYTES);
      dump.append("%08x  %-47s  ".formatted(start, HEX.formatHex(bytes, start, end)));
      for (int i = start; i < end; i++) {
        dump.append(bytes[i] >= ' ' && bytes[i] <= '~' ? (char) bytes[i] : '.');
      }
      dump.append('\n');
    }
    return dump.toString();
  }

  /** The item with at most so many bytes of its payload. */
  public static Item cut(Item item, int bytes) {
    return item.payload().length <= bytes
        ? item
        : item.withPayload(Arrays.copyOf(item.payload(), bytes), item.size());
  }
}
