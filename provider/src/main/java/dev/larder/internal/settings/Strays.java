package dev.larder.internal.settings;

import java.util.Collection;
import java.util.TreeSet;
import java.util.regex.Pattern;

/** Reports the keys, among other programs', that were meant for Larder and are not settings. */
final class Strays {
  private static final Pattern NEAR = Pattern.compile("(?i)(^|[._-]|^-D)larder[._-]");

  private Strays() {}

  /** A key that {@code settings} uses in a placeholder is no stray. No value is ever shown. */
  static void report(String source, Collection<String> keys, String settings) {
    for (String key : new TreeSet<>(keys)) {
      if (!isStray(key.strip()) || settings.contains("${" + key)) {
        continue;
      }
      Setting meant = Suggestions.ending(key);
      new Line(source, key, "", "")
          .warn(
              meant == null
                  ? "is no setting, and is ignored; %s, and the nearest is 'larder.*.%s'"
                      .formatted(Rule.FORM, Suggestions.nearest(key).label())
                  : "is no setting, and is ignored; write the property 'larder.*.%s', or a cache's name in place of the *"
                      .formatted(meant.label()));
    }
  }

  private static boolean isStray(String key) {
    String first = key.split("\\.", -1)[0];
    boolean near = NEAR.matcher(key).find() || Names.distance(first, "larder") <= 1;
    return first.equalsIgnoreCase("larder") || (near && Suggestions.ending(key) != null);
  }
}
