package dev.larder.hibernate;

import dev.larder.jcache.LarderCache;
import dev.larder.jcache.LarderCacheManager;
import dev.larder.jcache.LarderConfiguration;
import dev.larder.jcache.ManagerBuilder;
import java.net.URI;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;

/** Gives each cache of one factory its ledger: in the cache's Redis, or else in this JVM. */
final class Ledgers implements AutoCloseable {
  private static final String SUBJECTS = "hibernate##changes";
  private static final String STRIPES = "hibernate##stripes";

  /** Factories that are given one manager must see each other's changes. Guarded by itself. */
  private static final Map<LarderCache<?, ?>, Ledger> LOCAL = new WeakHashMap<>();

  private final Timing timing;

  // Guarded by this.
  private final Map<List<String>, Ledger> shared = new HashMap<>();
  private final List<LarderCacheManager> managers = new ArrayList<>();

  Ledgers(Timing timing) {
    this.timing = timing;
  }

  @SuppressWarnings("unchecked") // a class literal has no type arguments
  static LarderConfiguration<?, ?> configurationOf(LarderCache<Object, Object> cache) {
    return cache.getConfiguration(LarderConfiguration.class);
  }

  /** A ledger that is made in this JVM has {@code initial} for every region or table. */
  synchronized Ledger of(LarderCache<Object, Object> cache, Mark initial) {
    LarderConfiguration<?, ?> settings = configurationOf(cache);
    if (settings.getRedisUri().isPresent()) {
      return shared.computeIfAbsent(
          List.of(settings.getRedisUri().get(), settings.getRedisPrefix()),
          any -> open(settings, cache.getCacheManager().getClassLoader()));
    }
    synchronized (LOCAL) {
      return LOCAL.computeIfAbsent(
          cache,
          any ->
              new Ledger(
                  new LocalMarks(initial),
                  new LocalMarks(Mark.NONE),
                  new ConcurrentHashMap<>(),
                  /* shared= */ false));
    }
  }

  /** Its caches have a manager of their own, which no setting reaches. */
  private Ledger open(LarderConfiguration<?, ?> place, ClassLoader loader) {
    URI name = URI.create("urn:larder-hibernate");
    LarderCacheManager manager = new ManagerBuilder(name, loader).file(name).build();
    managers.add(manager);
    var ledger =
        new Ledger(
            marks(manager, SUBJECTS, place, Integer.MAX_VALUE),
            marks(manager, STRIPES, place, 0),
            new ConcurrentHashMap<>(),
            /* shared= */ true);
    ledger.stripes().prepare(IntStream.range(0, Key.STRIPES).boxed().toList());
    return ledger;
  }

  private Marks marks(
      LarderCacheManager manager, String name, LarderConfiguration<?, ?> place, int nearCopies) {
    var configuration =
        new LarderConfiguration<>()
            .setStoreByValue(false)
            .setMaximumSize(nearCopies)
            .setRedisUri(place.getRedisUri().orElseThrow())
            .setRedisPrefix(place.getRedisPrefix())
            .setRedisTimeout(place.getRedisTimeout())
            .setAllowedClasses(Mark.class.getName() + "*");
    place.getRedisCredentials().ifPresent(configuration::setRedisCredentials);
    return new SharedMarks(manager.getOrCreateCache(name, configuration), timing);
  }

  @Override
  public synchronized void close() {
    managers.forEach(LarderCacheManager::close);
  }
}
