package dev.sluice.api.internal.json;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.json.UTF8StreamJsonParser;
import com.fasterxml.jackson.core.util.JsonParserDelegate;
import java.io.IOException;

/**
 * Offers a number as a {@code BigDecimal} if a {@code Double} would round it. Jackson's own setting
 * does that to all numbers, which would break handlers that cast to {@code Double}.
 */
final class ExactNumberParser extends JsonParserDelegate {
  private ExactNumberParser(JsonParser parser) {
    super(parser);
  }

  /** Leaves the parser of another format alone, since its numbers may not be text. */
  static JsonParser around(JsonParser parser) {
    return parser instanceof UTF8StreamJsonParser ? new ExactNumberParser(parser) : parser;
  }

  @Override
  public NumberType getNumberType() throws IOException {
    return needsBigDecimal() ? NumberType.BIG_DECIMAL : super.getNumberType();
  }

  @Override
  public NumberTypeFP getNumberTypeFP() throws IOException {
    return needsBigDecimal() ? NumberTypeFP.BIG_DECIMAL : super.getNumberTypeFP();
  }

  @Override
  public Number getNumberValue() throws IOException {
    return needsBigDecimal() ? getDecimalValue() : super.getNumberValue();
  }

  @Override
  public Object getNumberValueDeferred() throws IOException {
    return needsBigDecimal() ? getDecimalValue() : super.getNumberValueDeferred();
  }

  private boolean needsBigDecimal() throws IOException {
    return hasToken(JsonToken.VALUE_NUMBER_FLOAT) && Decimals.needsBigDecimal(getText());
  }
}
