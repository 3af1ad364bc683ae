package dev.larder.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.larder.jcache.LarderCache;
import dev.larder.jcache.LarderCachingProvider;
import dev.larder.jcache.LarderConfiguration;
import java.io.IOException;
import java.lang.management.BufferPoolMXBean;
import java.lang.management.ManagementFactory;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.Duration;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.LongConsumer;
import java.util.function.LongFunction;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import javax.cache.CacheManager;
import org.hibernate.SessionFactory;
import org.hibernate.boot.MetadataSources;
import org.hibernate.boot.registry.StandardServiceRegistryBuilder;

/**
 * What a full cache really takes, beside its bound. Each column is measured in a JVM of its own.
 */
final class FullCaches {
  private static final long BOUND = 16 << 20;

  private record Line(String product, int count, BigDecimal price) {}

  private record Order(UUID id, LocalDateTime placed, Thread.State state, List<Line> lines) {}

  private FullCaches() {}

  /** Returns the live heap in percent of the bound, on this JDK and on one of release 25. */
  static String onHeap(Path newerJdk) throws IOException, InterruptedException {
    Path own = Path.of(System.getProperty("java.home"));
    Map<String, List<String>> columns = new LinkedHashMap<>();
    columns.put("JDK " + Runtime.version().feature(), fork(own, "heap"));
    columns.put("Wide references", fork(own, "heap", "-XX:-UseCompressedOops"));
    columns.put("JDK 25", fork(newerJdk, "heap"));
    columns.put("Compact headers", fork(newerJdk, "heap", "-XX:+UseCompactObjectHeaders"));
    Markdown table = new Markdown("Live heap, % of the bound", List.copyOf(columns.keySet()));
    List<String> first = columns.values().iterator().next();
    for (int line = 0; line < first.size(); line += 2) {
      int figure = line + 1;
      table.row(first.get(line), columns.values().stream().map(each -> each.get(figure)).toList());
    }
    return table.toString();
  }

  static String offHeap() throws IOException, InterruptedException {
    Markdown table =
        new Markdown(
            "A full tier of 1 GB", List.of("Payload, %", "Direct memory, MB", "Live heap, MB"));
    for (Contender each : List.of(Contender.EHCACHE, Contender.LARDER)) {
      Path own = Path.of(System.getProperty("java.home"));
      table.row(each.title, fork(own, each.name(), "-Xmx128m", "-XX:MaxDirectMemorySize=2g"));
    }
    return table.toString();
  }

  private static List<String> fork(Path jdk, String what, String... options)
      throws IOException, InterruptedException {
    List<String> command = new ArrayList<>(List.of(jdk.resolve("bin/java").toString()));
    Collections.addAll(command, options);
    Collections.addAll(
        command, "-cp", System.getProperty("java.class.path"), FullCaches.class.getName(), what);
    Process process =
        new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.INHERIT).start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    if (process.waitFor() != 0) {
      throw new IOException("A JVM failed: " + output);
    }
    return output.lines().toList();
  }

  public static void main(String[] args) {
    if (!args[0].equals("heap")) {
      fillOffHeap(Contender.valueOf(args[0]));
      return;
    }
    fill("Numbers", key -> key * 31);
    fill("Text", key -> "a line of text, number " + key + " ".repeat((int) (key % 200)));
    fill("Text beyond Latin-1", key -> "\u65e5\u672c".repeat((int) (key % 200)) + key);
    fill("Byte arrays", key -> new byte[(int) (key % 4096)]);
    fill("Plain objects", Customer::new);
    fill("Nested records", FullCaches::order);
    fill("JSON-like maps", FullCaches::document);
    fill("Sets of ids", key -> ids(key).boxed().collect(Collectors.toSet()));
    fill(
        "Unmodifiable lists",
        key ->
            Collections.unmodifiableList(
                ids(key).mapToObj(Customer::new).collect(Collectors.toList())));
    fill(
        "Plain objects, by value with a lifetime",
        new LarderConfiguration<>().setExpireAfterWrite(Duration.ofHours(1)),
        Customer::new);
    fillByHibernate("Entities of `larder-hibernate`", "larder");
    fillByHibernate("Entities of `hibernate-jcache`", "jcache");
  }

  private static LongStream ids(long key) {
    return LongStream.range(key * 100, key * 100 + key % 30);
  }

  private static Order order(long key) {
    return new Order(
        new UUID(key, key),
        LocalDateTime.of(2030, 1, 1, 0, 0).plusSeconds(key),
        Thread.State.NEW,
        ids(key).mapToObj(id -> new Line("sku-" + id, 1, BigDecimal.valueOf(id, 2))).toList());
  }

  private static Map<String, Object> document(long key) {
    Map<String, Object> address = new LinkedHashMap<>();
    address.put("street", key + " High Street");
    address.put("country", key % 2 == 0 ? "GB" : "NZ");
    Map<String, Object> document = new LinkedHashMap<>();
    document.put("id", key);
    document.put("name", "name " + key);
    document.put("active", key % 3 == 0);
    document.put("score", key / 7.0);
    document.put("address", address);
    document.put("friends", ids(key % 8 + key * 30).boxed().collect(Collectors.toList()));
    return document;
  }

  private static void fill(String label, LongFunction<Object> values) {
    fill(label, new LarderConfiguration<>().setStoreByValue(false), values);
  }

  private static void fill(
      String label,
      LarderConfiguration<Object, Object> configuration,
      LongFunction<Object> values) {
    try (CacheManager manager = new LarderCachingProvider().getCacheManager()) {
      var cache =
          LarderCache.of(manager.createCache("full", configuration.setMaximumMemory(BOUND)));
      report(label, cache, key -> cache.put(key, values.apply(key)));
    }
  }

  private static void fillByHibernate(String label, String factoryName) {
    try (CacheManager manager = new LarderCachingProvider().getCacheManager()) {
      var configuration =
          new LarderConfiguration<>().setStoreByValue(false).setMaximumMemory(BOUND);
      var cache = LarderCache.of(manager.createCache(HibernateCache.REGION, configuration));
      var registry =
          new StandardServiceRegistryBuilder()
              .applySetting("hibernate.cache.region.factory_class", factoryName)
              .applySetting("hibernate.javax.cache.cache_manager", manager)
              .applySetting("hibernate.connection.url", "jdbc:h2:mem:" + factoryName)
              .build();
      try (SessionFactory factory =
          new MetadataSources(registry)
              .addAnnotatedClass(HibernateBenchmark.Item.class)
              .buildMetadata()
              .buildSessionFactory()) {
        // A table would be in this heap, and hold the same strings as the cache.
        String view =
            "create view Item as select x id, 'item ' || x title, cast(x as int) stock from system_range(0, 9999999)";
        factory.inTransaction(session -> session.createNativeMutationQuery(view).executeUpdate());
        report(
            label,
            cache,
            id ->
                factory.inSession(
                    session -> requireNonNull(session.find(HibernateBenchmark.Item.class, id))));
      }
    }
  }

  /** The figure is what the heap gains, after a turnover of the entries. */
  private static void report(String label, LarderCache<?, ?> cache, LongConsumer put) {
    // These load the classes, and warm whatever Hibernate keeps.
    long key = 0;
    while (key < 100) {
      put.accept(key++);
    }
    cache.clear();
    long empty = Footprint.liveBytes();
    while (key < 1000 || cache.size() >= key / 2) {
      put.accept(key++);
    }
    System.out.println(label);
    System.out.println(Markdown.fixed(100.0 * (Footprint.liveBytes() - empty) / BOUND, 0));
  }

  private static void fillOffHeap(Contender contender) {
    long keys = 3 << 19;
    try (Store<byte[]> store =
        TieredCaches.offHeap(contender, byte[].class, OffHeapBenchmark.HEAP_ENTRIES, 1024)) {
      LongStream.range(0, keys).forEach(key -> store.put(key, new byte[OffHeapBenchmark.KILOBYTE]));
      long held = LongStream.range(0, keys).filter(key -> store.get(key) != null).count();
      long direct =
          ManagementFactory.getPlatformMXBeans(BufferPoolMXBean.class).stream()
              .mapToLong(BufferPoolMXBean::getMemoryUsed)
              .sum();
      System.out.println(Markdown.fixed(100.0 * held * OffHeapBenchmark.KILOBYTE / (1 << 30), 1));
      System.out.println(direct >> 20);
      System.out.println(Footprint.liveBytes() >> 20);
    }
  }
}
