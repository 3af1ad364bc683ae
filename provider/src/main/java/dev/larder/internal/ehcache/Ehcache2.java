package dev.larder.internal.ehcache;

import static dev.larder.internal.ehcache.Ehcache2Values.count;
import static java.util.Objects.requireNonNullElse;

import dev.larder.internal.settings.Placeholders;
import dev.larder.internal.settings.Rule;
import dev.larder.internal.settings.Setting;
import dev.larder.internal.settings.Values;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Translates a file whose root is {@code <ehcache>}. */
final class Ehcache2 {
  private static final Pattern PLACEHOLDER = Pattern.compile("\\$\\{([^{}]+)}");

  private final EhcacheFile file;
  private final Element root;
  private final List<Element> caches;
  private final Ehcache2Values values;
  private final Ehcache2Disk disk;

  Ehcache2(EhcacheFile file, Element root) {
    this.file = file;
    this.root = root;
    Element store = root.child("diskStore");
    String path = store == null ? "java.io.tmpdir" : store.required("path");
    root.descendants()
        .forEach(
            each ->
                each.attributes.replaceAll((key, value) -> fill(each, value, Placeholders::fill)));
    caches = new ArrayList<>(root.all("cache"));
    Optional.ofNullable(root.child("defaultCache")).ifPresent(caches::add);
    for (Element cache : caches) {
      cache.subjects.add(
          cache.name.equals("cache")
              ? "the cache '" + cache.required("name") + "'"
              : "<defaultCache>");
    }
    values = new Ehcache2Values(file, root, caches);
    Element where = requireNonNullElse(store, root);
    disk =
        new Ehcache2Disk(
            file,
            values,
            where,
            fill(where, path, Placeholders::fill),
            fill(where, path, Placeholders::fillVerbatim));
  }

  /** Ehcache 2 leaves a placeholder that it cannot fill. */
  private String fill(Element where, String text, UnaryOperator<String> filler) {
    return PLACEHOLDER
        .matcher(text)
        .replaceAll(found -> Matcher.quoteReplacement(lookUp(where, found.group(), filler)));
  }

  private String lookUp(Element where, String placeholder, UnaryOperator<String> filler) {
    try {
      return Values.unquote(filler.apply(placeholder));
    } catch (IllegalArgumentException unset) {
      file.note(where, placeholder + " is not set, and is left as it is");
      return placeholder;
    }
  }

  void translate() {
    EhcacheFile.refuseFatal(root);
    root.skip("name");
    for (Element cache : caches) {
      var target =
          cache.name.equals("cache")
              ? file.declare(cache, cache.required("name"))
              : file.new Target("*", Rule.Reach.ANY_CREATED);
      cache.skip("name", "transactionalMode");
      translateLifetimes(cache, target);
      translateHeap(cache, target);
      disk.translate(cache, target);
      boolean onRead = values.flag(cache, "copyOnRead");
      boolean onWrite = values.flag(cache, "copyOnWrite");
      target.set(cache, Setting.STORE_BY_VALUE, onRead || onWrite);
      if (onRead != onWrite) {
        file.note(cache, "copyOnRead or copyOnWrite alone makes Larder copy in both directions");
      }
      if (cache.attribute("statistics") != null) {
        target.set(cache, Setting.STATISTICS, values.flag(cache, "statistics"));
      }
    }
  }

  private void translateLifetimes(Element cache, EhcacheFile.Target target) {
    long live = count(cache, "timeToLiveSeconds");
    long idle = count(cache, "timeToIdleSeconds");
    if (values.flag(cache, "eternal")) {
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
    long bytes = values.bytes(cache, "maxBytesLocalHeap", each -> true);
    if (entries > 0 && bytes > 0 && cache.attributes.containsKey("maxBytesLocalHeap")) {
      throw cache.mistake("a heap has one size; keep either its entries or maxBytesLocalHeap");
    } else if (entries > 0) {
      target.set(cache, Setting.MAXIMUM_SIZE, entries);
    } else if (bytes > 0) {
      target.setHeapBytes(cache, bytes);
      values.noteShare(cache, "maxBytesLocalHeap");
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
}
