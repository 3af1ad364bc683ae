package dev.larder.internal.ehcache;

import dev.larder.internal.settings.Secrets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/**
 * An XML element that remembers which of its parts were asked for, so that the rest can be
 * reported. Names are without their prefixes: real files use prefixes that they never declare.
 */
final class Element {
  final String file;
  final int line;
  final String name;
  final Map<String, String> attributes = new LinkedHashMap<>();
  final List<Element> children = new ArrayList<>();
  final StringBuilder text = new StringBuilder();

  /** The caches that this element and all within it are about, as a message names them. */
  final Set<String> subjects = new LinkedHashSet<>();

  private @Nullable Element parent;
  private final Set<String> attributesRead = new HashSet<>();
  private boolean read;

  Element(String file, int line, String name) {
    this.file = file;
    this.line = line;
    this.name = name;
  }

  void add(Element child) {
    children.add(child);
    child.parent = this;
  }

  /** Returns the subjects of the nearest element that has any. */
  Set<String> concerns() {
    return subjects.isEmpty() && parent != null ? parent.concerns() : subjects;
  }

  @Nullable String attribute(String key) {
    attributesRead.add(key);
    return attributes.get(key);
  }

  String required(String key) {
    String value = attribute(key);
    if (value == null || value.isBlank()) {
      throw mistake("it needs the attribute '" + key + "'");
    }
    return value;
  }

  /** Marks attributes that mean nothing here and whose loss changes nothing. */
  void skip(String... keys) {
    Collections.addAll(attributesRead, keys);
  }

  /** Marks all that is within, because something else has overridden it. */
  void skipAll() {
    for (Element each : descendants().toList()) {
      each.read = true;
      each.attributesRead.addAll(each.attributes.keySet());
    }
  }

  List<Element> all(String childName) {
    List<Element> found = children.stream().filter(child -> child.name.equals(childName)).toList();
    found.forEach(child -> child.read = true);
    return found;
  }

  @Nullable Element child(String childName) {
    List<Element> found = all(childName);
    if (found.size() > 1) {
      throw found.get(1).mistake("it is given twice in <" + name + ">; remove one");
    }
    return found.isEmpty() ? null : found.get(0);
  }

  String text() {
    return text.toString().strip();
  }

  /** Returns this element and all within it. */
  Stream<Element> descendants() {
    return Stream.concat(Stream.of(this), children.stream().flatMap(Element::descendants));
  }

  /** Gives the name and place of each part that nobody has asked for. */
  void forEachUnread(BiConsumer<String, Element> action) {
    for (String key : attributes.keySet()) {
      if (!attributesRead.contains(key)) {
        action.accept("the attribute '" + key + "'", this);
      }
    }
    for (Element child : children) {
      if (child.read) {
        child.forEachUnread(action);
      } else {
        action.accept("<" + child.name + ">" + child.classNames(), child);
      }
    }
  }

  private String classNames() {
    List<String> names =
        descendants()
            .map(each -> each.name.equals("class") ? each.text() : each.attributes.get("class"))
            .filter(Objects::nonNull)
            .toList();
    return names.isEmpty() ? "" : " with " + String.join(", ", names);
  }

  String place() {
    return file + ", line " + line;
  }

  CacheException mistake(String problem) {
    String about = concerns().isEmpty() ? "" : " (" + String.join(", ", concerns()) + ")";
    return new CacheException(
        Secrets.hide("Bad <" + name + "> in " + place() + about + ": " + problem));
  }
}
