package dev.larder.internal.settings;

import java.io.File;
import java.nio.file.Files;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Settles the values that say where a tier's data is. Almost any text is a valid directory or
 * prefix, so a slip fails nowhere else; and to correct one must not leave stored data behind.
 */
public final class Places {
  private record Slip(Pattern sign, String advice) {
    Slip(String sign, String advice) {
      this(Pattern.compile(sign), advice);
    }
  }

  private static final List<Slip> SLIPS =
      List.of(
          new Slip(
              "(^|[/\\\\:])\\$[A-Za-z_(]|%[A-Za-z_]\\w{2,}%|#\\{|\\{\\{|^@[\\w.-]+@",
              "a variable that is not filled in; write it as ${NAME}"),
          new Slip(
              "\\s(//|[;!]|--|/\\*|<!--)|\\S#\\s",
              "what looks like a comment; begin one with ' #'"),
          new Slip("[;,]$", "a trailing comma or semicolon; remove it"),
          new Slip("^[\"'`\u201C\u2018]|[\"`\u201D]$", "a stray quote; remove it"),
          new Slip("^=", "a leading '='; remove it"));

  private static final List<Slip> PATH_SLIPS =
      List.of(
          new Slip("^(?i)(file|classpath):", "the scheme of a URL; write the path alone"),
          new Slip("^~(?!/|$)", "a '~' that is not the home directory; begin with ~/"),
          new Slip(
              "^(?i)(false|true|off|no|null|disabled)$",
              "a word that is taken for the name of a directory; write none for no tier"),
          new Slip(
              "^(java\\.io\\.tmpdir|user\\.home|user\\.dir)\\b",
              "the bare name of a property; write it as ${NAME}"));

  private Places() {}

  /**
   * Returns the line as it was meant, unless its verbatim reading is a directory that exists.
   *
   * @param doubtful whether what was dropped as a comment may well be part of the path
   */
  public static Line directory(Line meant, @Nullable String verbatim, boolean doubtful) {
    if (verbatim != null && !verbatim.equals(meant.text())) {
      if (exists(verbatim)) {
        meant.warn(
            ("seems to mean '%s', but is read as '%s', since that directory exists and may hold"
                    + " data. Stop the application and move that directory, or name it in quotes")
                .formatted(meant.text(), verbatim));
        return withText(meant, verbatim);
      }
      if (doubtful && !Values.isNone(meant.text())) {
        meant.warn(
            ("is read as '%s', with its '#'. If that begins a comment, move it to a line of its"
                    + " own; otherwise put the path in quotes")
                .formatted(verbatim));
        return withText(meant, verbatim);
      }
    }
    return meant;
  }

  /** Redis cannot be asked yet, and other nodes may be using the verbatim prefix, so that stays. */
  static Line prefix(Line meant, @Nullable String verbatim) {
    if (verbatim == null || verbatim.equals(meant.text()) || verbatim.matches("(?s).*[{}].*")) {
      return meant;
    }
    meant.warn(
        ("seems to mean '%s', but is read as '%s', since Redis may hold entries under that. To"
                + " change it, on all nodes at once, move any comment to a line of its own and write"
                + " a default as ${NAME:default}; to keep it, write it in quotes")
            .formatted(meant.text(), verbatim));
    return withText(meant, verbatim);
  }

  /** Logs what is valid in a directory or a prefix, and is seldom meant. */
  static void warnOfSlips(Rule rule) {
    Line line = rule.line();
    boolean path = rule.setting() == Setting.DISK_DIRECTORY;
    if (path && File.separatorChar != '\\' && line.text().matches("(?s)[A-Za-z]:/.*|.*\\\\.*")) {
      line.warn("is a Windows path, whose drive and backslashes are part of a name on this system");
    }
    if ((path || rule.setting() == Setting.REDIS_PREFIX)
        && !Values.isQuoted(line.value().strip())) {
      warnOf(SLIPS, line);
      warnOf(path ? PATH_SLIPS : List.of(), line);
    }
  }

  private static void warnOf(List<Slip> slips, Line line) {
    for (Slip slip : slips) {
      if (slip.sign().matcher(line.text()).find()) {
        line.warn("is used as it stands, with " + slip.advice() + ", or put the value in quotes");
      }
    }
  }

  private static boolean exists(String directory) {
    try {
      return Files.isDirectory(Values.path(directory));
    } catch (IllegalArgumentException noPath) {
      return false;
    }
  }

  private static Line withText(Line line, String text) {
    return new Line(line.source(), line.key(), line.value(), text);
  }
}
