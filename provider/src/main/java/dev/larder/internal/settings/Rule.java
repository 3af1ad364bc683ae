package dev.larder.internal.settings;

import org.jspecify.annotations.Nullable;

/**
 * A setting for a cache name or a pattern. It keeps the line rather than the parsed value, which
 * may be a class and so hold on to its loader.
 */
public record Rule(String target, Setting setting, Line line, Reach reach, Origin origin) {
  /** Which caches a rule is for. All but the first three come from Ehcache's files. */
  public enum Reach {
    /** The cache of this very name, which it declares. */
    DECLARED,
    PATTERN,
    /** The cache whose name has these letters and digits, if code creates it. */
    SPELT_LOOSELY,
    /** The cache of this very name, if code creates it. */
    CREATED,
    /** None. It only keeps the rules for any created cache from the one of this name. */
    EXEMPT,
    /** Any cache that code creates. */
    ANY_CREATED,
    /** Any cache that the file declares. */
    ANY_DECLARED
  }

  /** The format that a rule was written in. */
  public enum Origin {
    PROPERTIES,
    EHCACHE_2,
    EHCACHE_3
  }

  private static final String PREFIX = "larder";
  static final String FORM = "expected larder.<cache name or pattern>.<setting>";

  /** Reads a line's key. */
  static Rule of(Line line) {
    return of(line, line.key().strip());
  }

  /** Reads {@code key} in place of the line's own. */
  static Rule of(Line line, String key) {
    int first = key.indexOf('.');
    int last = key.lastIndexOf('.');
    if (last <= first + 1 || !key.substring(0, first).equalsIgnoreCase(PREFIX)) {
      boolean cutShort = line.value().matches("(?s)[^=]*\\.[\\w-]+\\s*=.*");
      throw line.mistake(
          FORM
              + (cutShort
                  ? ", with a backslash before each space or colon in the name"
                  : example(key)));
    }
    String label = key.substring(last + 1);
    Setting setting = Setting.named(label);
    if (setting == null) {
      throw line.mistake(
          "there is no setting '%s'; the nearest is '%s'"
              .formatted(label, Suggestions.nearest(key).label()));
    }
    String target = key.substring(first + 1, last);
    return new Rule(
        target,
        setting,
        line,
        Names.isPattern(target) ? Reach.PATTERN : Reach.DECLARED,
        Origin.PROPERTIES);
  }

  private static String example(String key) {
    Setting meant = Suggestions.ending(key);
    return meant == null ? "" : ", such as larder.*." + meant.label();
  }

  /** Among other programs' properties: whether a key is Larder's, or a slip of the pen from it. */
  static boolean looksLikeOurs(String key) {
    String[] parts = key.strip().split("\\.", -1);
    if (parts.length > 2 && parts[0].equalsIgnoreCase(PREFIX)) {
      return true;
    }
    return Names.distance(parts[0], PREFIX) <= 1 && Setting.named(parts[parts.length - 1]) != null;
  }

  boolean isExact() {
    return switch (reach) {
      case DECLARED, SPELT_LOOSELY, CREATED, EXEMPT -> true;
      case PATTERN, ANY_CREATED, ANY_DECLARED -> false;
    };
  }

  /** Takes how an Ehcache file names the cache, if it does. */
  boolean covers(String cache, @Nullable Reach named) {
    return switch (reach) {
      case DECLARED -> target.equals(cache);
      case PATTERN -> Names.matches(target, cache);
      case SPELT_LOOSELY -> target.equals(Names.loosely(cache));
      case CREATED -> target.equals(cache) && named != Reach.DECLARED;
      case EXEMPT -> false;
      case ANY_CREATED -> named == null;
      case ANY_DECLARED -> named == Reach.DECLARED;
    };
  }

  boolean competesWith(Rule other) {
    return target.equals(other.target)
        && (setting == other.setting || (setting.isBound() && other.setting.isBound()));
  }
}
