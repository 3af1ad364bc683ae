package dev.larder.internal.settings;

import java.util.regex.Pattern;

/** Keeps the credentials in a URI out of messages, logs and JMX. */
public final class Secrets {
  private static final Pattern USER_INFO = Pattern.compile("//[^/\\s]*@");
  private static final Pattern PARAMETER =
      Pattern.compile(
          "(?i)([?&;][\\w.-]{0,30}(?:pass|pwd|secret|token|key)[\\w.-]{0,30}=)[^&;\\s]*");

  private Secrets() {}

  /** Returns the text of a URI, or of anything that may hold one, without its credentials. */
  public static String hide(Object text) {
    return PARAMETER.matcher(USER_INFO.matcher(text.toString()).replaceAll("//")).replaceAll("$1");
  }
}
