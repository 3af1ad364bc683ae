package dev.larder.internal.ehcache;

import static java.util.Objects.requireNonNullElse;

import dev.larder.internal.settings.Line;
import dev.larder.internal.settings.Rule;
import dev.larder.internal.settings.Setting;
import dev.larder.internal.settings.Values;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.cache.CacheException;

/** Translates a file whose root is {@code <ehcache>}. */
final class Ehcache2 {
  private static final Pattern PLACEHOLDER = Pattern.compile("\\$\\{([^{}]+)}");
  private static final Pattern DIRECTORY =
      Pattern.compile("^(java\\.io\\.tmpdir|user\\.home|user\\.dir|ehcache\\.disk\\.store\\.dir)");

  private final EhcacheFile file;
  private final Element root;
  private final List<Element> caches;

  Ehcache2(EhcacheFile file, Element root) {
    this.file = file;
    this.root = root;
    root.descendants()
        .forEach(each -> each.attributes.replaceAll((key, value) -> fill(each, value)));
    caches = new ArrayList<>(root.all("cache"));
    Optional.ofNullable(root.child("defaultCache")).ifPresent(caches::add);
  }

  /** Ehcache 2 leaves a placeholder that it cannot fill. */
  private String fill(Element where, String text) {
    return PLACEHOLDER
        .matcher(text)
        .replaceAll(found -> Matcher.quoteReplacement(lookUp(where, found.group())));
  }

  private String lookUp(Element where, String placeholder) {
    try {
      return new Line(where.place(), where.name, placeholder).text();
    } catch (CacheException unset) {
      file.note(where, placeholder + " is not set, and is left as it is");
      return placeholder;
    }
  }

  void translate() {
    EhcacheFile.refuseFatal(root);
    root.skip("name");
    String directory = directory();
    for (Element cache : caches) {
      var target =
          cache.name.equals("cache")
              ? file.declare(cache, cache.required("name"))
              : file.new Target("*", Rule.Reach.ANY_CREATED);
      cache.skip("name", "transactionalMode");
      translateLifetimes(cache, target);
      translateHeap(cache, target);
      translateDisk(cache, target, directory);
      boolean onRead = flag(cache, "copyOnRead");
      boolean onWrite = flag(cache, "copyOnWrite");
      target.set(cache, Setting.STORE_BY_VALUE, onRead || onWrite);
      if (cache.attribute("statistics") != null) {
        target.set(cache, Setting.STATISTICS, flag(cache, "statistics"));
      }
    }
  }

  private String directory() {
    Element store = root.child("diskStore");
    String path = store == null ? "java.io.tmpdir" : store.required("path").strip();
    return DIRECTORY
        .matcher(path)
        .replaceFirst(
            found -> Matcher.quoteReplacement(System.getProperty(found.group(), found.group())));
  }

  private void translateLifetimes(Element cache, EhcacheFile.Target target) {
    long live = count(cache, "timeToLiveSeconds");
    long idle = count(cache, "timeToIdleSeconds");
    if (flag(cache, "eternal")) {
      target.set(cache, Setting.EXPIRE_AFTER_WRITE, "never");
      target.set(cache, Setting.EXPIRE_AFTER_ACCESS, "never");
      return;
    }
    if (live > 0) {
      target.set(cache, Setting.EXPIRE_AFTER_WRITE, live + "s");
    }
    if (idle > 0) {
      target.set(cache, Setting.EXPIRE_AFTER_ACCESS, idle + "s");
    }
  }

  private void translateHeap(Element cache, EhcacheFile.Target target) {
    long entries = count(cache, "maxEntriesLocalHeap", "maxElementsInMemory");
    long bytes = bytes(cache, "maxBytesLocalHeap");
    if (entries > 0 && bytes > 0 && cache.attributes.containsKey("maxBytesLocalHeap")) {
      throw cache.mistake("a heap has one size; keep either its entries or maxBytesLocalHeap");
    } else if (entries > 0) {
      target.set(cache, Setting.MAXIMUM_SIZE, entries);
    } else if (bytes > 0) {
      target.setHeapBytes(cache, "maxBytesLocalHeap", bytes);
    }
    String policy = requireNonNullElse(cache.attribute("memoryStoreEvictionPolicy"), "LRU").strip();
    String eviction = policy.toLowerCase(Locale.ROOT);
    if (!List.of("lru", "lfu", "fifo").contains(eviction)) {
      eviction = eviction.equals("clock") ? "adaptive" : "lru";
      file.note(cache, "the memoryStoreEvictionPolicy '" + policy + "' becomes '" + eviction + "'");
    }
    // A cache with no bound evicts nothing, and need not pay for keeping an order.
    if (entries > 0 || bytes > 0) {
      target.set(cache, Setting.EVICTION, eviction);
    }
  }

  private void translateDisk(Element cache, EhcacheFile.Target target, String directory) {
    Element persistence = cache.child("persistence");
    String strategy =
        persistence == null
            ? "NONE"
            : EhcacheFile.parse(
                persistence,
                "strategy",
                persistence.required("strategy"),
                text -> Values.keyword(text, "none", "localtempswap", "localrestartable"));
    boolean persistent = flag(cache, "diskPersistent") || strategy.equals("LOCALRESTARTABLE");
    boolean overflows = flag(cache, "overflowToDisk") || strategy.equals("LOCALTEMPSWAP");
    long entries = count(cache, "maxEntriesLocalDisk", "maxElementsOnDisk");
    long diskBytes = bytes(cache, "maxBytesLocalDisk");
    long offHeapBytes = bytes(cache, "maxBytesLocalOffHeap");
    boolean offHeap =
        flag(cache, "overflowToOffHeap")
            || (offHeapBytes > 0 && cache.attribute("overflowToOffHeap") == null);
    boolean disk = persistent || overflows;
    if (!(disk || offHeap)
        || !target.setDisk(
            cache, disk ? "overflowToDisk" : "overflowToOffHeap", directory, persistent)) {
      return;
    }
    long bytes = disk ? diskBytes : offHeapBytes;
    if (bytes > 0) {
      target.set(cache, Setting.DISK_SIZE, bytes + "B");
    }
    // Ehcache 2 could hold a heap's worth beside a smaller disk; here the disk holds everything.
    if (disk && entries > 0) {
      target.set(
          cache,
          Setting.DISK_ENTRIES,
          Math.max(entries, count(cache, "maxEntriesLocalHeap", "maxElementsInMemory")));
    }
  }

  /** Returns a cache's own size, or its share of what the root's pool has left; or 0. */
  private long bytes(Element cache, String key) {
    long pool = ownBytes(root, key, Runtime.getRuntime().maxMemory());
    if (cache.attribute(key) != null || pool == 0) {
      return ownBytes(cache, key, pool);
    }
    long left = pool - caches.stream().mapToLong(each -> ownBytes(each, key, pool)).sum();
    return Math.max(1, left / caches.stream().filter(each -> each.attribute(key) == null).count());
  }

  private static long ownBytes(Element element, String key, long whole) {
    String text = requireNonNullElse(element.attribute(key), "0").strip();
    if (!text.endsWith("%")) {
      return text.matches("0+[a-zA-Z]*")
          ? 0
          : EhcacheFile.parse(
              element, key, text.matches("\\d+") ? text + "B" : text, Values::bytes);
    }
    if (whole == 0) {
      throw element.mistake(key + " is a percentage, so <ehcache> needs a " + key + " too");
    }
    return whole
        / 100
        * Math.min(
            100,
            EhcacheFile.parse(element, key, text.substring(0, text.length() - 1), Values::count));
  }

  /** Reads a count that has one or more names; 0 if it is absent. */
  private static long count(Element element, String... keys) {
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

  private static boolean flag(Element element, String key) {
    return EhcacheFile.parse(
        element, key, requireNonNullElse(element.attribute(key), "false"), Values::flag);
  }
}
