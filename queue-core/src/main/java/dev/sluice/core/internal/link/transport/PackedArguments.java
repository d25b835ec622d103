package dev.sluice.core.internal.link.transport;

import dev.sluice.core.internal.Sha1;
import dev.sluice.core.spi.Script;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Fits a script's arguments into one request, however many there are. ElastiCache Serverless
 * refuses a request of more than 3,999 words, so the arguments beyond a limit travel as one
 * MessagePack array, which a line before the script unpacks.
 */
final class PackedArguments {
  /** A script's text, and the SHA-1 that Redis caches it under. */
  record Source(String text, String sha) {}

  /** This leaves room for the command's own words and for a Cluster's extra key. */
  private static final int MAX_KEYS_AND_ARGUMENTS = 3990;

  private static final String UNPACK =
      "do local n=#ARGV-1 local rest=cmsgpack.unpack(ARGV[n+1]) for i=1,#rest do ARGV[n+i]=rest[i] end end ";
  private static final byte ARRAY_32 = (byte) 0xdd;
  private static final byte STRING_32 = (byte) 0xdb;
  private static final int HEADER_BYTES = 5;

  private final Map<String, Source> bySha = new ConcurrentHashMap<>();

  static boolean areNeeded(int keys, int arguments) {
    return keys + arguments > MAX_KEYS_AND_ARGUMENTS && keys < MAX_KEYS_AND_ARGUMENTS;
  }

  static List<byte[]> pack(int keys, List<byte[]> arguments) {
    int plain = MAX_KEYS_AND_ARGUMENTS - keys - 1;
    List<byte[]> rest = arguments.subList(plain, arguments.size());
    int bytes = HEADER_BYTES;
    for (byte[] argument : rest) {
      bytes += HEADER_BYTES + argument.length;
    }
    byte[] packed = new byte[bytes];
    ByteBuffer writer = ByteBuffer.wrap(packed).put(ARRAY_32).putInt(rest.size());
    rest.forEach(argument -> writer.put(STRING_32).putInt(argument.length).put(argument));
    List<byte[]> all = new ArrayList<>(arguments.subList(0, plain));
    all.add(packed);
    return all;
  }

  /** The form of the script that takes packed arguments. */
  Source unpacking(Script script) {
    return bySha.computeIfAbsent(
        script.sha(),
        unused -> {
          String text = script.source();
          int afterShebang = text.indexOf('\n') + 1;
          String changed = text.substring(0, afterShebang) + UNPACK + text.substring(afterShebang);
          return new Source(changed, Sha1.of(changed));
        });
  }
}
