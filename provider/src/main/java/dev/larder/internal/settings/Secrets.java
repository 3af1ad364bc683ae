package dev.larder.internal.settings;

import java.util.regex.Pattern;

/** Keeps the credentials in a URI out of messages, logs and JMX. */
public final class Secrets {
  private static final Pattern USER_INFO = Pattern.compile("//[^/\\s]*@");

  /** A password that was typed with a slash or a space in it, which a URI would have escaped. */
  private static final Pattern RAW_USER_INFO = Pattern.compile("(?i)(rediss?(?:-[a-z]+)?://).*@");

  private static final Pattern PARAMETER =
      Pattern.compile(
          "(?i)([?&;][\\w.-]{0,30}(?:pass|pwd|secret|token|key)[\\w.-]{0,30}=)[^&;\\s]*");

  private Secrets() {}

  /** Returns the text of a URI, or of anything that may hold one, without its credentials. */
  public static String hide(Object text) {
    String hidden = USER_INFO.matcher(text.toString()).replaceAll("//");
    return PARAMETER.matcher(RAW_USER_INFO.matcher(hidden).replaceAll("$1")).replaceAll("$1");
  }
}
