package dev.larder.internal.settings;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.larder.internal.threads.Failures;
import java.io.IOException;
import java.io.StringReader;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/** Turns a properties file, in whatever encoding an editor saved it, into its lines. */
final class PropertiesFile {
  /** Latin-1, with the curly quotes that Windows adds to it. */
  private static final Charset LATIN = Charset.forName("windows-1252");

  private PropertiesFile() {}

  /** Returns every assignment, repeated keys included. */
  static List<Line> parse(String name, byte[] bytes) {
    // A byte-order mark also turns up in the middle, when files are joined.
    String text = decode(bytes).replace("\uFEFF", "").replaceAll("[\u00A0\u2007\u202F]", " ");
    if (text.stripLeading().startsWith("<")) {
      throw unreadable(name, "it is XML, and Larder's settings are Java properties");
    }
    if (text.indexOf('\0') >= 0) {
      throw unreadable(name, "it is not text in UTF-8, UTF-16 or Latin-1");
    }
    List<Line> lines = new ArrayList<>();
    Properties collector =
        new Properties() {
          @Override
          public synchronized @Nullable Object put(Object key, Object value) {
            lines.add(new Line(name, (String) key, (String) value));
            return null;
          }
        };
    try {
      collector.load(new StringReader(text));
    } catch (IOException | IllegalArgumentException e) {
      throw unreadable(name, e.getMessage() + " Write a backslash twice.");
    }
    warnOfGuesses(lines, bytes);
    return lines;
  }

  private static String decode(byte[] bytes) {
    if (isUtf16(bytes)) {
      return new String(bytes, isMarked(bytes) ? UTF_16 : bytes[0] == 0 ? UTF_16BE : UTF_16LE);
    }
    // Byte by byte, so that one Latin-1 character in a comment does not garble a UTF-8 file.
    ByteBuffer in = ByteBuffer.wrap(bytes);
    CharBuffer out = CharBuffer.allocate(bytes.length);
    var utf8 = UTF_8.newDecoder();
    while (utf8.decode(in, out, /* endOfInput= */ true).isError()) {
      out.put(new String(new byte[] {in.get()}, LATIN));
    }
    return out.flip().toString();
  }

  /** Another code page would pass for Latin-1 too, and give a name that matches no cache. */
  private static void warnOfGuesses(List<Line> lines, byte[] bytes) {
    String certain = new String(bytes, UTF_8);
    for (Line line : lines) {
      if (!isUtf16(bytes)
          && certain.indexOf('\uFFFD') >= 0
          && line.key().chars().anyMatch(c -> c > 127 && certain.indexOf(c) < 0)) {
        Failures.log(
            "%s is not UTF-8, so '%s' was read as Latin-1".formatted(line.source(), line.key()),
            null);
      }
    }
  }

  /** With no mark, UTF-16 shows in the zero byte of the first character, which is ASCII. */
  private static boolean isUtf16(byte[] bytes) {
    return bytes.length >= 2 && (isMarked(bytes) || bytes[0] == 0 || bytes[1] == 0);
  }

  private static boolean isMarked(byte[] bytes) {
    int start = ((bytes[0] & 0xff) << 8) | (bytes[1] & 0xff);
    return start == 0xfeff || start == 0xfffe;
  }

  private static CacheException unreadable(String name, String reason) {
    return new CacheException("Cannot read the settings file " + name + ": " + reason);
  }
}
