package dev.sluice.system.hosted;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;

/** Reads and writes requests. Each character of a word stands for one byte. */
final class Resp {
  private Resp() {}

  static List<String> readRequest(InputStream in) throws IOException {
    List<String> words = new ArrayList<>();
    for (int left = readLength(in); left > 0; left--) {
      words.add(new String(in.readNBytes(readLength(in)), ISO_8859_1));
      in.skipNBytes(2);
    }
    return words;
  }

  static byte[] request(List<String> words) {
    StringBuilder text = new StringBuilder("*" + words.size() + "\r\n");
    words.forEach(word -> text.append(bulk(word)));
    return text.toString().getBytes(ISO_8859_1);
  }

  static String bulk(String word) {
    return "$" + word.length() + "\r\n" + word + "\r\n";
  }

  private static int readLength(InputStream in) throws IOException {
    int length = 0;
    for (int next = in.read(); next != '\n'; next = in.read()) {
      if (next < 0) {
        throw new EOFException();
      }
      if (Character.isDigit(next)) {
        length = 10 * length + next - '0';
      }
    }
    return length;
  }
}
