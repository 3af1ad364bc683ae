package dev.larder.internal.ehcache;

import static java.util.Objects.requireNonNullElse;

import dev.larder.internal.settings.Values;
import dev.larder.internal.size.Sizes;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;

/** Reads the flags, counts and sizes of Ehcache 2's attributes. An absent one is false or 0. */
final class Ehcache2Values {
  private final EhcacheFile file;
  private final Element root;
  private final List<Element> caches;

  Ehcache2Values(EhcacheFile file, Element root, List<Element> caches) {
    this.file = file;
    this.root = root;
    this.caches = caches;
  }

  /** Returns the size of the root's pool. */
  long pool(String key) {
    return ownBytes(root, key, Runtime.getRuntime().maxMemory());
  }

  long ownBytes(Element cache, String key) {
    return ownBytes(cache, key, pool(key));
  }

  /** Returns a cache's own size, or an equal share of what the pool has left for its users. */
  long bytes(Element cache, String key, Predicate<Element> usesPool) {
    long pool = pool(key);
    long own = ownBytes(cache, key);
    if (own > 0 || pool == 0) {
      return own;
    }
    long left = pool - caches.stream().mapToLong(each -> ownBytes(each, key)).sum();
    if (left <= 0 && usesPool.test(cache)) {
      file.note(
          cache, "other caches take the whole pool of " + key + ", so this one holds nothing");
    }
    long users = caches.stream().filter(each -> ownBytes(each, key) == 0).filter(usesPool).count();
    return Math.max(1, left / Math.max(1, users));
  }

  /** Call for a cache that is given a size. */
  void noteShare(Element cache, String key) {
    if (ownBytes(cache, key) == 0) {
      file.note(cache, "the pool of " + key + " is split into equal, fixed shares");
    }
  }

  private static long ownBytes(Element element, String key, long whole) {
    String text = requireNonNullElse(element.attribute(key), "0").strip();
    if (!text.endsWith("%")) {
      return text.matches("0+[a-zA-Z]*")
          ? 0
          : EhcacheFile.parse(element, key, text.matches("\\d+") ? text + "B" : text, Sizes::bytes);
    }
    if (whole == 0) {
      throw element.mistake(key + " is a percentage, so <ehcache> needs a " + key + " too");
    }
    long percent =
        EhcacheFile.parse(element, key, text.substring(0, text.length() - 1), Values::count);
    return (long) (whole * (Math.min(100, percent) / 100.0));
  }

  /** Reads a count that has one or more names. */
  static long count(Element element, String... keys) {
    Set<Long> counts = new TreeSet<>();
    for (String key : keys) {
      String text = element.attribute(key);
      if (text != null) {
        counts.add(EhcacheFile.parse(element, key, text, Values::count));
      }
    }
    if (counts.size() > 1) {
      counts.remove(0L);
    }
    if (counts.size() > 1) {
      throw element.mistake(
          String.join(" and ", keys) + " are one setting, and differ; remove one");
    }
    return counts.stream().findAny().orElse(0L);
  }

  boolean flag(Element element, String key) {
    String text = requireNonNullElse(element.attribute(key), "false").strip();
    boolean flag = EhcacheFile.parse(element, key, text, Values::flag);
    if (flag && !text.equalsIgnoreCase("true")) {
      file.note(element, "%s='%s' is read as true, where Ehcache reads false".formatted(key, text));
    }
    return flag;
  }
}
