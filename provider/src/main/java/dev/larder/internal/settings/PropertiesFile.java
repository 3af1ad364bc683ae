package dev.larder.internal.settings;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.StringReader;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/** Turns a properties file, in whatever encoding an editor saved it, into its lines. */
final class PropertiesFile {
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
    return lines;
  }

  private static String decode(byte[] bytes) {
    if (bytes.length >= 2) {
      int start = ((bytes[0] & 0xff) << 8) | (bytes[1] & 0xff);
      if (start == 0xfeff || start == 0xfffe) {
        return new String(bytes, UTF_16);
      }
      // With no mark, UTF-16 shows in the zero byte of the first character, which is ASCII.
      if (bytes[0] == 0 || bytes[1] == 0) {
        return new String(bytes, bytes[0] == 0 ? UTF_16BE : UTF_16LE);
      }
    }
    try {
      return UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
    } catch (CharacterCodingException notUtf8) {
      // Latin-1 with the curly quotes that Windows adds to it.
      return new String(bytes, Charset.forName("windows-1252"));
    }
  }

  private static CacheException unreadable(String name, String reason) {
    return new CacheException("Cannot read the settings file " + name + ": " + reason);
  }
}
