package dev.larder.internal.settings;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Reads a value as it was meant. It also has a <em>verbatim</em> reading, by the rules of {@link
 * java.util.Properties} alone, under which a tier may hold data.
 */
final class Assignment {
  private Assignment() {}

  /** Reads a property that was given as a string, whose backslashes are therefore its own. */
  static Line given(String source, String key, String value) {
    String bare = Comments.strip(value, /* escapes= */ false, isUri(key));
    // Code that builds a path writes no comment, but the path may have come from a file.
    return settle(resolve(source, key, bare), () -> value, /* doubtful= */ !isSame(bare, value));
  }

  /**
   * Reads a value in a file.
   *
   * @param typed with its escapes, and a line break wherever it was continued
   * @param formal the same, with any line that a trailing backslash has swallowed
   */
  static Line inFile(String source, String key, String typed, String formal) {
    String kept = Comments.strip(typed, /* escapes= */ true, isUri(key));
    String bare = kept.replace("\n", "");
    Setting setting = Setting.ofKey(key);
    boolean single = Backslashes.hasSingle(bare.strip());
    boolean path = single && setting == Setting.DISK_DIRECTORY;
    Line line = resolve(source, key, path ? Backslashes.asPath(bare) : Backslashes.unescape(bare));
    if (single && (setting == Setting.REDIS_PREFIX || setting == Setting.REDIS_URI)) {
      line.warn("has a single backslash, which is read as an escape; to keep it, write it twice");
    }
    // As in "/mnt/disk #2" or "/srv/my #files/cache".
    boolean doubtful =
        typed.startsWith(kept) && typed.substring(kept.length()).matches("#(\\d|\\S*[/\\\\]).*");
    return settle(line, () -> Backslashes.unescape(formal.replace("\n", "")), doubtful);
  }

  /** In a URI, a {@code #} may begin a fragment or be part of a password. */
  private static boolean isUri(String key) {
    return Setting.ofKey(key) == Setting.REDIS_URI;
  }

  private static boolean isSame(String one, String other) {
    return one.strip().equals(other.strip());
  }

  private static Line resolve(String source, String key, String value) {
    try {
      return new Line(source, key, value, Values.unquote(Placeholders.fill(value)));
    } catch (IllegalArgumentException e) {
      throw new Line(source, key, value, value).mistake("" + e.getMessage());
    }
  }

  private static Line settle(Line meant, Supplier<String> written, boolean doubtful) {
    if (Placeholders.hasForeignSyntax(meant.value())) {
      meant.warn(
          "takes what follows the colon in ${...} for a default; write ${NAME} for a variable");
    }
    Setting setting = Setting.ofKey(meant.key());
    if (setting == Setting.DISK_DIRECTORY) {
      return Places.directory(meant, verbatim(written), doubtful);
    }
    return setting == Setting.REDIS_PREFIX ? Places.prefix(meant, verbatim(written)) : meant;
  }

  /** Returns null if there is no such reading. */
  private static @Nullable String verbatim(Supplier<String> written) {
    try {
      return Values.unquote(Placeholders.fillVerbatim(written.get()));
    } catch (IllegalArgumentException malformed) {
      return null;
    }
  }
}
