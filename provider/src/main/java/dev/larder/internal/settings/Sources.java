package dev.larder.internal.settings;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Settings that a framework has read, source by source and the strongest first. */
public final class Sources {
  private static final String PREFIX = "LARDER_";

  private final List<Source> all = new ArrayList<>();

  private record Source(List<Line> lines, boolean variables) {}

  public void addSettings(Map<String, String> values, UnaryOperator<String> origin) {
    all.add(new Source(linesOf(values, origin), /* variables= */ false));
  }

  public void addVariables(Map<String, String> values, UnaryOperator<String> origin) {
    Map<String, String> own = new TreeMap<>(values);
    own.keySet().removeIf(name -> !name.toUpperCase(Locale.ROOT).startsWith(PREFIX));
    all.add(new Source(linesOf(own, origin), /* variables= */ true));
  }

  private static List<Line> linesOf(Map<String, String> values, UnaryOperator<String> origin) {
    List<Line> lines = new ArrayList<>();
    values.forEach(
        (key, value) -> lines.add(new Line(origin.apply(key), key, value, value.strip())));
    return lines;
  }

  /** Returns the rules of each source. */
  List<List<Rule>> rules() {
    List<List<Rule>> rules = new ArrayList<>();
    for (Source source : all) {
      rules.add(
          source.lines().stream()
              .flatMap(
                  line -> Stream.ofNullable(source.variables() ? ofVariable(line) : ofKey(line)))
              .toList());
    }
    return rules;
  }

  private static Rule ofKey(Line line) {
    int last = line.key().lastIndexOf('.');
    Setting setting = spelt(line.key().substring(last + 1));
    String key = setting == null ? line.key() : line.key().substring(0, last + 1) + setting.label();
    return Rule.of(line, key);
  }

  private static @Nullable Setting spelt(String name) {
    return Stream.of(Setting.values())
        .filter(setting -> Names.loosely(setting.label()).equals(Names.loosely(name)))
        .findAny()
        .orElse(null);
  }

  /** The longest setting that ends the name counts. */
  private static @Nullable Rule ofVariable(Line line) {
    String name = line.key().substring(PREFIX.length());
    for (int at = 0; at < name.length(); at++) {
      Setting setting = at == 0 || name.charAt(at - 1) == '_' ? spelt(name.substring(at)) : null;
      if (setting != null) {
        String cache = name.substring(0, Math.max(0, at - 1));
        boolean pattern = Names.loosely(cache).isEmpty();
        return new Rule(
            pattern ? "*" : Names.loosely(cache),
            setting,
            line,
            pattern ? Rule.Reach.PATTERN : Rule.Reach.SPELT_LOOSELY,
            Rule.Origin.PROPERTIES);
      }
    }
    Setting meant = Suggestions.slipped(name);
    if (meant != null) {
      line.warn(
          "is no setting, and is ignored; the nearest is LARDER_<CACHE>_"
              + meant.name().toUpperCase(Locale.ROOT));
    }
    return null;
  }
}
