package dev.sluice.cli.job;

import dev.sluice.api.codec.Wrapping;
import dev.sluice.cli.terminal.Text;
import dev.sluice.dashboard.internal.ItemJson;
import java.util.HexFormat;
import java.util.Locale;

/** The beginning of a payload or a result, for a person. */
public final class Preview {
  private static final int CHARACTERS = 80;

  private Preview() {}

  /** Takes the bytes, or unless {@code whole} their beginning. */
  public static String of(byte[] bytes, boolean whole) {
    return Text.cut(ItemJson.textOf(bytes, whole).orElseGet(() -> ofBinary(bytes)), CHARACTERS);
  }

  private static String ofBinary(byte[] bytes) {
    Wrapping wrapping = Wrapping.of(bytes);
    return wrapping == Wrapping.NONE
        ? "0x" + HexFormat.of().formatHex(bytes, 0, Math.min(bytes.length, CHARACTERS))
        : "(" + wrapping.name().toLowerCase(Locale.ROOT) + ")";
  }
}
