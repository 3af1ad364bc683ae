package dev.larder.internal.size;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Sizes as text. A bad one throws {@link IllegalArgumentException}, saying what was expected. */
public final class Sizes {
  private static final Pattern SIZE =
      Pattern.compile("(\\d[\\d_]{0,30}(?:\\.\\d{1,9})?)\\s*(?:([kmgtp])(?:i?b)?|b)");

  private static final Pattern SHARE = Pattern.compile("(\\d{1,3}(?:\\.\\d{1,9})?)\\s*%");

  private Sizes() {}

  /** Units are powers of 1,024, as Ehcache's are. */
  public static Long bytes(String text) {
    return bytes(text, "expected a size above zero with a unit, such as 512MB or 20GB");
  }

  /** Reads a size, or a percentage of the largest heap. */
  public static Long onHeap(String text) {
    Matcher share = SHARE.matcher(text);
    double percent = share.matches() ? Double.parseDouble(share.group(1)) : 0;
    return percent > 0 && percent <= 100
        ? (Long) Math.max(1, (long) (Runtime.getRuntime().maxMemory() * percent / 100))
        : bytes(
            text,
            "expected a size above zero with a unit, such as 64MB; or a share of the largest heap, such as 10%");
  }

  private static Long bytes(String text, String expected) {
    Matcher size = SIZE.matcher(text.toLowerCase(Locale.ROOT));
    if (size.matches()) {
      int shift = size.group(2) == null ? 0 : 10 * (1 + "kmgtp".indexOf(size.group(2)));
      BigInteger bytes =
          new BigDecimal(size.group(1).replace("_", ""))
              .multiply(BigDecimal.valueOf(1L << shift))
              .toBigInteger();
      if (bytes.signum() > 0 && bytes.bitLength() < Long.SIZE) {
        return bytes.longValue();
      }
    }
    throw new IllegalArgumentException(expected);
  }
}
