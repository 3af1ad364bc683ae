package dev.larder.internal.settings;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.larder.internal.threads.Failures;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;

/** Decodes a settings file, in whatever encoding an editor saved it. */
public final class Text {
  /** Latin-1, with the curly quotes that Windows adds to it. */
  private static final Charset LATIN = Charset.forName("windows-1252");

  private Text() {}

  static boolean isXml(byte[] bytes) {
    return decode(bytes).replace("\uFEFF", "").stripLeading().startsWith("<");
  }

  public static String decode(byte[] bytes) {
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

  /** Whether the bytes are neither UTF-16 nor valid UTF-8. */
  public static boolean isLegacy(byte[] bytes) {
    return !isUtf16(bytes) && new String(bytes, UTF_8).indexOf('\uFFFD') >= 0;
  }

  /** Another code page would pass for Latin-1 too, and give a name that matches no cache. */
  public static void warnIfGuessed(String file, String name, byte[] bytes) {
    if (name.chars().anyMatch(c -> c > 127) && isLegacy(bytes)) {
      String certain = new String(bytes, UTF_8);
      if (name.chars().anyMatch(c -> c > 127 && certain.indexOf(c) < 0)) {
        Failures.log("%s is not UTF-8, so '%s' was read as Latin-1".formatted(file, name), null);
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
}
