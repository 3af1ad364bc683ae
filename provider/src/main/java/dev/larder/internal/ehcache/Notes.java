package dev.larder.internal.ehcache;

import dev.larder.internal.settings.Secrets;
import dev.larder.internal.threads.Failures;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;

/** What a file's translation ignores or approximates. Each is logged once, with all its caches. */
final class Notes {
  private record Where(String firstPlace, Set<String> subjects) {}

  private final Map<String, Where> notes = new LinkedHashMap<>();

  void add(Element element, String note) {
    notes
        .computeIfAbsent(note, unused -> new Where(element.place(), new LinkedHashSet<>()))
        .subjects()
        .addAll(element.concerns());
  }

  void log() {
    notes.forEach(
        (note, where) -> {
          String about =
              where.subjects().isEmpty() ? "" : " (" + String.join(", ", where.subjects()) + ")";
          Failures.log(Secrets.hide(where.firstPlace() + about + ": " + note), null);
        });
  }
}
