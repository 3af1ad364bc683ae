package dev.larder.benchmarks;

import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import javax.cache.Cache;
import javax.cache.CacheManager;
import javax.cache.configuration.CompleteConfiguration;
import javax.management.JMException;
import javax.management.ObjectName;

/** The heap that a full cache takes for each entry, beyond its key and value. */
final class Footprint {
  private static final List<Contender> CONTENDERS =
      List.of(
          Contender.MAP,
          Contender.GUAVA,
          Contender.CAFFEINE_INLINE,
          Contender.CAFFEINE_JCACHE,
          Contender.EHCACHE,
          Contender.LARDER);

  /**
   * Hash tables grow in steps. Larder's is at its fullest at the first, and emptiest at the second.
   */
  private static final int[] SIZES = {1_000_000, 1_020_000};

  private static final int SMALL_BOUND = 10_000;
  private static final int SMALL_CACHES = 2_000;

  private Footprint() {}

  static String measure() {
    Markdown table = Markdown.of("Bytes per entry", CONTENDERS);
    for (Contender.Style style : List.of(Contender.Style.PLAIN, Contender.Style.PRODUCTION)) {
      for (int size : SIZES) {
        boolean plain = style == Contender.Style.PLAIN;
        table.row(
            String.format(Locale.ROOT, "%,d entries%s", size, plain ? "" : " with a lifetime"),
            CONTENDERS.stream()
                .map(
                    each ->
                        each == Contender.MAP && !plain
                            ? ""
                            : Markdown.fixed(bytesPerEntry(each, style, size), 1))
                .toList());
      }
    }
    return table.toString();
  }

  /** A cache is given twice what it holds, since some make their history only when they evict. */
  private static double bytesPerEntry(Contender contender, Contender.Style style, int size) {
    Long[] keys = Zipf.universe(contender == Contender.MAP ? size : 2 * size);
    long before = liveBytes();
    try (Store<Long> store = contender.create(size, style)) {
      for (Long key : keys) {
        store.put(key, key);
      }
      long bytes = liveBytes() - before;
      return (double) bytes / Stream.of(keys).filter(key -> store.get(key) != null).count();
    }
  }

  /** Measures caches that hold one entry, of which an application may have thousands. */
  static String ofSmallCaches() {
    List<Contender> providers = List.of(Contender.CAFFEINE_JCACHE, Contender.LARDER);
    Markdown table = Markdown.of("Bytes per cache", providers);
    for (Contender.Style style : List.of(Contender.Style.PLAIN, Contender.Style.BY_VALUE)) {
      table.row(
          style == Contender.Style.PLAIN ? "by reference" : "by value",
          providers.stream().map(each -> Markdown.fixed(bytesPerCache(each, style), 0)).toList());
    }
    return table.toString();
  }

  @SuppressWarnings("unchecked") // a class literal has no type arguments
  private static double bytesPerCache(Contender provider, Contender.Style style) {
    Cache<Long, Long> model = provider.jcache(SMALL_BOUND, style);
    try (CacheManager manager = model.getCacheManager()) {
      CompleteConfiguration<Long, Long> configuration =
          model.getConfiguration(CompleteConfiguration.class);
      long before = liveBytes();
      for (int index = 0; index < SMALL_CACHES; index++) {
        manager.createCache("small" + index, configuration).put(1L, 1L);
      }
      return (double) (liveBytes() - before) / SMALL_CACHES;
    }
  }

  /** The histogram counts objects; the heap's use would also count the gaps between them. */
  static long liveBytes() {
    try {
      Object histogram =
          ManagementFactory.getPlatformMBeanServer()
              .invoke(
                  new ObjectName("com.sun.management:type=DiagnosticCommand"),
                  "gcClassHistogram",
                  new Object[] {new String[0]},
                  new String[] {String[].class.getName()});
      String text = histogram.toString().strip();
      return Long.parseLong(text.substring(text.lastIndexOf(' ') + 1));
    } catch (JMException e) {
      throw new IllegalStateException("This JVM gives no class histogram", e);
    }
  }
}
