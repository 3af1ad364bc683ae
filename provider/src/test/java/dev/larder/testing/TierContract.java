package dev.larder.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.larder.internal.engine.segment.Invariants;
import dev.larder.internal.jcache.JCache;
import dev.larder.jcache.LarderCache;
import dev.larder.jcache.LarderCachingProvider;
import dev.larder.jcache.LarderConfiguration;
import dev.larder.jcache.LarderStatistics;
import java.io.Serializable;
import java.math.BigDecimal;
import java.net.URI;
import java.time.Duration;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Date;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.CacheManager;
import javax.cache.expiry.AccessedExpiryPolicy;
import javax.cache.expiry.CreatedExpiryPolicy;
import javax.cache.integration.CompletionListenerFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What every tier has to do, seen through {@code javax.cache}. Each tier's tests extend it. */
public abstract class TierContract {
  private static final int OPERATIONS = 20;

  @RegisterExtension protected final Logs logs = new Logs();
  protected final FakeTicker ticker = new FakeTicker();
  protected final CacheManager manager = new LarderCachingProvider().getCacheManager();

  /** Gives a cache a tier that is empty at the start of each test. */
  protected abstract void addTier(LarderConfiguration<?, ?> configuration);

  /** Moves the ticker, and any clock of the tier's own. */
  protected void elapse(Duration duration) {
    ticker.advance(duration);
  }

  /** Whether the tier expires entries unseen, so that only a copy on the heap has an event. */
  protected abstract boolean expiresUnseen();

  /** Whether its entries are there for the next cache of the same name. */
  protected boolean outlastsCache() {
    return true;
  }

  private void assumeItOutlastsTheCache() {
    assumeTrue(outlastsCache(), "No cache can meet another's records");
  }

  @AfterEach
  void closeTheManager() {
    manager.close();
  }

  /** Returns a cache whose heap holds two entries. */
  protected final <K, V> LarderCache<K, V> open(
      String name, Consumer<LarderConfiguration<K, V>> changes) {
    LarderConfiguration<K, V> configuration = heapOnly();
    addTier(configuration.setMaximumSize(2).setAllowedClasses("dev.larder.**"));
    changes.accept(configuration);
    return LarderCache.of(manager.createCache(name, configuration));
  }

  protected final <K, V> LarderCache<K, V> open() {
    return open("cache", configuration -> {});
  }

  private <K, V> LarderConfiguration<K, V> heapOnly() {
    return new LarderConfiguration<K, V>()
        .setTicker(ticker)
        .setTimerEnabled(false)
        .setExecutor(Runnable::run)
        .setStatisticsEnabled(true);
  }

  protected static void emptyHeap(LarderCache<?, ?> cache) {
    long bound = cache.maximum();
    cache.resize(0);
    cache.resize(bound);
  }

  protected static <K, V> Map<K, V> contents(Cache<K, V> cache) {
    Map<K, V> contents = new HashMap<>();
    cache.forEach(entry -> assertThat(contents.put(entry.getKey(), entry.getValue())).isNull());
    return contents;
  }

  protected static Map<Integer, String> numbered(int count) {
    return IntStream.range(0, count)
        .boxed()
        .collect(Collectors.toMap(key -> key, key -> "v" + key));
  }

  @Test
  void theHeapLearnsToKeepWhatWasJustWritten() {
    LarderCache<Integer, String> cache = open("tokens", each -> each.setMaximumSize(100));
    long fromTierAtFirst = 0;

    for (int key = 0; key < 1_500; key++) {
      cache.put(key, "v" + key);
      assertThat(cache.get(Math.max(0, key - 30))).isNotNull();
      fromTierAtFirst = key < 1_000 ? cache.statistics().getTierHits() : fromTierAtFirst;
    }

    assertThat(cache.statistics().getTierHits() - fromTierAtFirst).isLessThan(25);
  }

  @Test
  void theTierHoldsWhatTheHeapDropsAndThatIsNoEviction() {
    LarderCache<Integer, String> cache = open();
    Map<Integer, String> entries = numbered(1_500);
    cache.putAll(entries);

    assertThat(cache.size()).isLessThanOrEqualTo(2);
    assertThat(cache.getAll(entries.keySet())).isEqualTo(entries);
    assertThat(contents(cache)).isEqualTo(entries);
    assertThat(cache.statistics().getCacheEvictions()).isZero();

    cache.removeAll();
    assertThat(cache.statistics().getCacheRemovals()).isEqualTo(1_500);
    assertThat(contents(cache)).isEmpty();
  }

  @Test
  void aKeyThatABulkLoaderReadsFromItsOwnBatchIsLoadedAndStored() throws Exception {
    Database<Integer, String> database = new Database<>();
    database.rows.putAll(numbered(4));
    LarderCache<Integer, String> cache = open("cache", database::readThrough);
    database.onRead = key -> assertThat(key % 2 == 0 || cache.get(key - 1) != null).isTrue();

    assertThat(cache.getAll(Set.of(0, 1))).isEqualTo(numbered(2));
    var done = new CompletionListenerFuture();
    cache.loadAll(Set.of(2, 3), true, done);
    done.get();

    emptyHeap(cache);
    assertThat(contents(cache)).isEqualTo(numbered(4));
    assertThat(database.calls).hasSize(4).contains("load 0", "load 2");
  }

  @Test
  void aHitInTheTierBringsTheEntryToTheHeap() {
    LarderCache<Integer, String> cache = open();
    cache.put(1, "one");
    cache = reopen(cache);

    assertThat(List.of(cache.get(1), cache.get(1), cache.get(1))).containsOnly("one");
    assertThat(cache.statistics().getCacheHits()).isEqualTo(3);
    assertThat(cache.statistics().getTierHits()).isEqualTo(1);
  }

  private <K, V> LarderCache<K, V> reopen(LarderCache<K, V> cache) {
    if (!outlastsCache()) {
      emptyHeap(cache);
      return cache;
    }
    cache.close();
    return open();
  }

  @Test
  void destroyingACacheDeletesItsEntriesAndNoOthers() {
    LarderCache<Integer, String> cache = open();
    LarderCache<Integer, String> other = open("cache2", configuration -> {});
    cache.put(1, "one");
    other.put(1, "other");
    emptyHeap(other);

    manager.destroyCache("cache");

    assertThat(contents(open())).isEmpty();
    assertThat(other.get(1)).isEqualTo("other");
  }

  @Test
  void anyNameAndAnyKeyStayText() {
    List<String> texts =
        List.of(
            "",
            "*",
            "a",
            "A",
            "a*",
            "[a]",
            "a}:e:s:a",
            "../..",
            "/",
            "\\",
            "CON",
            "a b\r\nFLUSHALL",
            "\0",
            "\uD800",
            "?",
            "é",
            "x".repeat(5_000),
            "x".repeat(5_001));
    List<LarderCache<String, String>> caches =
        texts.stream()
            .map(name -> this.<String, String>open(name, c -> c.setStatisticsEnabled(false)))
            .toList();
    caches.forEach(cache -> texts.forEach(key -> cache.put(key, cache.getName() + "|" + key)));

    for (LarderCache<String, String> cache : caches) {
      assertThat(contents(cache))
          .isEqualTo(
              texts.stream()
                  .collect(Collectors.toMap(key -> key, key -> cache.getName() + "|" + key)));
      cache.clear();
      assertThat(contents(cache)).isEmpty();
    }
  }

  /** A composite key. */
  public record Pair(Object first, Object second) implements Serializable {}

  @Test
  @SuppressWarnings("JavaUtilDate")
  void equalKeysFindOneEntryWhateverTheirBytes() {
    String text = "shared";
    Date date = new Date(7);
    Map<Object, Object> twins = new LinkedHashMap<>();
    twins.put(new Pair(text, text), new Pair(text, String.valueOf(text.toCharArray())));
    twins.put(
        new Pair(Set.of(LocalDate.EPOCH), 1), new Pair(new TreeSet<>(Set.of(LocalDate.EPOCH)), 1));
    twins.put(new Pair(date, date), new Pair(new Date(7), new Date(7)));
    twins.put(new ArrayList<>(List.of(1, TimeUnit.DAYS)), List.of(1, TimeUnit.DAYS));
    twins.put(new LinkedHashSet<>(List.of("b", "a")), new TreeSet<>(List.of("a", "b")));
    twins.put(
        new Pair(Map.of(1, 2, 3, 4), null), new Pair(new TreeMap<>(Map.of(3, 4, 1, 2)), null));
    twins.put(
        new Pair(Set.of(List.of(1), List.of(2)), EnumSet.of(TimeUnit.DAYS)),
        new Pair(
            new LinkedHashSet<>(List.of(Arrays.asList(2), List.of(1))), Set.of(TimeUnit.DAYS)));
    LarderCache<Object, String> cache = open();
    twins.keySet().forEach(key -> cache.put(key, key.toString()));
    emptyHeap(cache);

    twins.forEach((key, twin) -> assertThat(cache.getAndRemove(twin)).isEqualTo(key.toString()));
    assertThat(contents(cache)).isEmpty();
  }

  private LarderCache<Object, Object> openForTwins(
      Consumer<LarderConfiguration<Object, Object>> changes) {
    return open("cache", c -> changes.accept(c.setAllowedClasses("dev.larder.**, java.net.*")));
  }

  /** Returns the cache with nothing on its heap: opened anew, if the tier outlasts that. */
  private LarderCache<Object, Object> restartForTwins() {
    Cache<Object, Object> open = manager.getCache("cache");
    if (open != null && !outlastsCache()) {
      emptyHeap(LarderCache.of(open));
      return LarderCache.of(open);
    }
    if (open != null) {
      open.close();
    }
    return openForTwins(c -> {});
  }

  @ParameterizedTest
  @EnumSource
  void equalKeysOfJdkTypesAreOneEntry(StoredTwins.Use use) {
    for (StoredTwins.Stored stored : StoredTwins.Stored.values()) {
      StoredTwins.store(stored, restartForTwins());
      Integer added = use.applyTo(restartForTwins());
      var cache = restartForTwins();
      StoredTwins.assertHolds(cache, added);
      cache.clear();
    }
    assertThat(logs.lines()).isEmpty();
  }

  @Test
  void aPutByTheUsualKeyOutdatesTheOddOneAmongManyEntries() {
    StoredTwins.Twins twins = StoredTwins.all().get(0);
    var cache = restartForTwins();
    cache.putAll(numbered(10_000));
    cache.put(twins.odd(), "stale");
    for (String value : List.of("fresh", "fresher")) {
      restartForTwins().put(twins.usual(), value);
    }

    cache = restartForTwins();
    assertThat(cache.getAndRemove(twins.odd())).isEqualTo("fresher");
    assertThat(cache.get(twins.odd())).isNull();
    assertThat(contents(cache)).hasSize(10_000);
    assertThat(logs.lines()).isEmpty();
  }

  @Test
  void anEntryUnderAnOddSpellingIsLoadedKeptByReadsAndExpired() {
    URI usual = URI.create("urn:a");
    URI odd = URI.create("URN:a");
    LarderCache<Object, Object> cache =
        openForTwins(c -> c.setExpireAfterAccess(Duration.ofHours(4)));
    assertThat(cache.getOrCompute(odd, key -> "loaded")).isEqualTo("loaded");

    for (URI key : List.of(usual, odd, usual)) {
      emptyHeap(cache);
      elapse(Duration.ofHours(3));
      assertThat(cache.get(key)).isEqualTo("loaded");
    }
    elapse(Duration.ofHours(5));
    assertThat(cache.get(odd)).isNull();
    assertThat(contents(cache)).isEmpty();
  }

  /** A list whose {@code equals} looks at more than its elements. */
  public static final class Route extends ArrayList<String> {
    private static final long serialVersionUID = 1;
    private final String tenant;

    Route(String tenant) {
      super(List.of("a"));
      this.tenant = tenant;
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Route route && route.tenant.equals(tenant) && super.equals(other);
    }

    @Override
    public int hashCode() {
      return tenant.hashCode();
    }
  }

  @Test
  void unequalKeysAtOneAddressNeverGetEachOthersValue() {
    LarderCache<Object, String> cache = open();
    cache.put(new Route("acme"), "theirs");
    emptyHeap(cache);

    assertThat(cache.get(new Route("other"))).isNull();
    assertThat(cache.get(List.of("a"))).isNull();
    assertThat(cache.get(new Route("acme"))).isEqualTo("theirs");
    assertThat(logs.lines()).first().asString().contains("'cache'", "Route", "share an address");
  }

  @Test
  void aViewThatCannotBeStoredStillFindsItsEntry() {
    LarderCache<Object, String> cache = open();
    cache.put(List.of(new Pair(1, 2)), "value");
    emptyHeap(cache);

    assertThat(cache.containsKey(new ArrayList<>(List.of(new Pair(1, 2), 3)).subList(0, 1)))
        .isTrue();
  }

  @Test
  void aKeyThatCannotBeAddressedSoundlyIsLoggedOnce() {
    LarderCache<Object, String> cache = open();
    for (String text : List.of("a", "b")) {
      Set<String> anyCase = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
      anyCase.add(text);
      cache.put(anyCase, text);
      cache.put(new Pair(text.toCharArray(), 1), text);
      cache.put(new Pair(text, 1), text);
    }

    assertThat(logs.lines())
        .satisfiesExactly(
            line -> assertThat(line).contains("'cache'", "TreeSet", "ignores case"),
            line -> assertThat(line).contains("'cache'", "Pair", "its own serialized copy"));
  }

  /** A key whose {@code equals} ignores a field that is not transient. */
  public record Named(int id, String name) implements Serializable {
    @Override
    public boolean equals(Object other) {
      return other instanceof Named named && named.id == id;
    }

    @Override
    public int hashCode() {
      return id;
    }
  }

  @Test
  void equalKeysWithOtherFieldsAreLoggedAndLeaveNothingStaleBehindTheHeap() {
    LarderCache<Named, String> cache = open();
    cache.put(new Named(1, "old"), "stale");

    cache.put(new Named(1, "new"), "fresh");

    assertThat(contents(cache).values()).containsExactly("fresh");
    assertThat(logs.lines()).singleElement().asString().contains("Named", "transient");
  }

  @Test
  void aListOfCopiesIsStoredOrRefusedButNeverLost() {
    LarderCache<Integer, Object> cache = open();
    cache.put(1, Collections.nCopies(5_000, "x"));
    assertThatThrownBy(() -> cache.put(1, Collections.nCopies(5_000_000, "x")))
        .hasMessageContaining("too large an array");

    emptyHeap(cache);
    assertThat(cache.get(1)).isEqualTo(Collections.nCopies(5_000, "x"));
  }

  @Test
  void keysThatDifferOnlyInTypeOrGroupingAreApart() {
    List<Object> keys =
        List.of(
            1,
            1L,
            "1",
            (short) 1,
            1.0,
            '1',
            List.of(1),
            Set.of(1),
            List.of("a", "b"),
            List.of("ab"),
            List.of(List.of("a"), "b"),
            new Pair("a", "b"),
            new Pair("b", "a"));
    LarderCache<Object, Integer> cache = open();
    keys.forEach(key -> cache.put(key, keys.indexOf(key)));

    keys.forEach(key -> assertThat(cache.get(key)).isEqualTo(keys.indexOf(key)));
  }

  @Test
  void aRefusedClassIsNamedAtThePutAndNothingChanges() {
    Database<Integer, Object> database = new Database<>();
    LarderCache<Integer, Object> cache =
        open("cache", c -> database.writeThrough(c).setAllowedClasses("com.acme.**"));
    List<Object> values =
        List.of(
            new ArrayList<>(List.of(LocalDate.EPOCH, BigDecimal.TEN)),
            Map.of("k", Set.of(UUID.randomUUID())),
            new ConcurrentHashMap<>(Map.of(1, 2)),
            Collections.unmodifiableList(new ArrayList<>(List.of(1.5))));
    cache.put(1, values);

    assertThatThrownBy(() -> cache.put(1, List.of(new Pair(1, 2))))
        .isInstanceOf(CacheException.class)
        .hasMessageContainingAll(Pair.class.getName(), "allowed-classes");
    emptyHeap(cache);
    assertThat(cache.get(1)).isEqualTo(values);
    assertThat(database.calls).hasSize(1);
  }

  @Test
  void aRecordOfARefusedClassOrAnotherTypeIsALoggedMiss() {
    assumeItOutlastsTheCache();
    try (LarderCache<Integer, Object> cache = open()) {
      cache.put(1, new Pair(1, 2));
    }
    try (LarderCache<Integer, Object> cache =
        open("cache", c -> c.setAllowedClasses("com.acme.**"))) {
      assertThat(cache.get(1)).isNull();
    }
    LarderCache<Integer, String> typed =
        open("cache", c -> c.setTypes(Integer.class, String.class));

    assertThat(typed.get(1)).isNull();
    assertThat(String.join("\n", logs.lines())).contains("is not allowed", "not the declared type");
  }

  @Test
  void aCodecStoresWhatIsNotSerializableAndReadsWhatWasThereBeforeIt() {
    try (LarderCache<Object, Object> before = open()) {
      before.put("old", new Pair(1, 2));
    }
    NoteCodec codec = new NoteCodec();
    try (LarderCache<Object, Object> cache = open("cache", c -> c.setCodec(codec))) {
      if (!outlastsCache()) {
        cache.put("old", new NoteCodec.Note("old"));
      }
      Object old = outlastsCache() ? new Pair(1, 2) : new NoteCodec.Note("old");
      cache.put(new Pair("a", "key"), new NoteCodec.Note("new"));
      emptyHeap(cache);

      assertThat(contents(cache))
          .isEqualTo(Map.of("old", old, new Pair("a", "key"), new NoteCodec.Note("new")));
    }
    assertThat(codec.closings).hasValue(1);
    assertThat(logs.lines()).isEmpty();
  }

  @Test
  void aRecordOfAnotherCodecIsALoggedMiss() {
    assumeItOutlastsTheCache();
    try (LarderCache<Integer, Object> cache = open("cache", c -> c.setCodec(new NoteCodec()))) {
      cache.put(1, new NoteCodec.Note("text"));
    }
    try (LarderCache<Integer, Object> none = open()) {
      assertThat(none.get(1)).isNull();
    }
    LarderCache<Integer, Object> other = open("cache", c -> c.setCodec(new NoteCodec("notes-2")));

    assertThat(other.get(1)).isNull();
    assertThat(logs.lines())
        .satisfiesExactly(
            line -> assertThat(line).contains("'cache'", "the codec 'notes'", "has no codec"),
            line -> assertThat(line).contains("'cache'", "the codec 'notes'", "has 'notes-2'"));
  }

  @ParameterizedTest
  @EnumSource
  void aFailingCodecFailsAPutAndMakesAReadAMiss(NoteCodec.Fault fault) {
    NoteCodec codec = new NoteCodec();
    Database<Integer, NoteCodec.Note> database = new Database<>();
    LarderCache<Integer, NoteCodec.Note> cache =
        open(
            "cache",
            c ->
                database
                    .writeThrough(c)
                    .setCodec(codec)
                    .setStoreByValue(false)
                    .setTypes(Integer.class, NoteCodec.Note.class));
    cache.put(1, new NoteCodec.Note("kept"));
    emptyHeap(cache);

    codec.fault = fault;
    assertThatThrownBy(() -> cache.put(1, new NoteCodec.Note("lost")))
        .isInstanceOf(CacheException.class)
        .hasMessageContainingAll("'cache'", "the codec 'notes'");
    if (fault.name().startsWith("DECODE")) {
      assertThat(cache.get(1)).isNull();
      assertThat(logs.lines()).singleElement().asString().contains("'cache'", "'notes'");
    }

    codec.fault = null;
    assertThat(cache.get(1)).isEqualTo(new NoteCodec.Note("kept"));
    assertThat(database.calls).hasSize(1);
  }

  @Test
  void aValueTooDeepToReadBackIsRefused() {
    Object deep = "end";
    for (int level = 0; level < 350; level++) {
      deep = new Object[] {deep};
    }
    Object value = deep;

    assertThatThrownBy(() -> open().put(1, value))
        .isInstanceOf(CacheException.class)
        .hasMessageContaining("too deeply");
  }

  @Test
  void theEarlierOfTwoLifetimesWinsWhereverTheEntryIs() {
    LarderCache<String, String> cache =
        open(
            "cache",
            c ->
                c.setExpireAfterWrite(Duration.ofHours(10))
                    .setExpireAfterAccess(Duration.ofHours(4)));
    cache.putAll(Map.of("read", "v", "idle", "v"));

    for (int round = 0; round < 3; round++) {
      elapse(Duration.ofHours(3));
      assertThat(cache.get("read")).isEqualTo("v");
      if (round == 0) {
        emptyHeap(cache);
      }
    }
    assertThat(cache.containsKey("idle")).isFalse();
    emptyHeap(cache);
    assertThat(cache.containsKey("read")).isTrue();
    elapse(Duration.ofMinutes(61));
    assertThat(cache.get("read")).isNull();
  }

  @Test
  void aWriteBeatsALoadAndAClearBeatsAProcessor() {
    Database<String, String> database = new Database<>();
    LarderCache<String, String> cache = open("cache", database::readThrough);
    Pause loading = new Pause();
    Pause processing = new Pause();
    database.rows.put("loaded", "stale");
    database.onRead = key -> loading.here();
    cache.put("processed", "v");

    Task<String> load = Task.call(() -> cache.get("loaded"));
    loading.awaitReached();
    cache.remove("loaded");
    loading.release();
    load.join();
    assertThat(cache.containsKey("loaded")).isFalse();

    Task<Object> process =
        Task.call(
            () ->
                cache.invoke(
                    "processed",
                    (entry, none) -> {
                      entry.setValue(processing.then(entry.getValue() + "!"));
                      return null;
                    }));
    processing.awaitReached();
    cache.clear();
    processing.release();
    process.join();
    assertThat(contents(cache)).isEmpty();
  }

  @Test
  void racingThreadsLoseNoUpdateAndNeverReadBackwards() {
    LarderCache<Integer, Integer> cache = open();
    IntStream.range(0, 5).forEach(key -> cache.put(key, 0));

    Task.race(
        4,
        thread -> {
          int[] seen = new int[5];
          for (int call = 0; call < 500; call++) {
            int key = call % 5;
            seen[key] =
                cache.invoke(
                    key,
                    (entry, none) -> {
                      entry.setValue(entry.getValue() + 1);
                      return entry.getValue();
                    });
            int other = (call + thread) % 5;
            assertThat(cache.get(other)).isGreaterThanOrEqualTo(seen[other]);
          }
        });

    assertThat(contents(cache).values()).containsOnly(400);
    Invariants.check(((JCache<Integer, Integer>) cache).engine());
  }

  /** Results, events, calls of the loader and writer, and statistics are all compared. */
  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11})
  void itAnswersAsAnUnboundedCacheOnTheHeapDoes(int seed) {
    List<Database<Integer, Integer>> databases = List.of(new Database<>(), new Database<>());
    List<Ear<Integer, Integer>> ears = List.of(new Ear<>(), new Ear<>());
    LarderConfiguration<Integer, Integer> plain = heapOnly();
    vary(plain, seed, databases.get(0), ears.get(0));
    LarderCache<Integer, Integer> expected = LarderCache.of(manager.createCache("heap", plain));
    LarderCache<Integer, Integer> actual =
        open("cache", c -> vary(c, seed, databases.get(1), ears.get(1)));

    Random random = new Random(seed);
    for (int step = 0; step < 800; step++) {
      long choice = random.nextLong();
      String where = "step " + step + ", operation " + new Random(choice).nextInt(OPERATIONS);
      assertThat(operate(actual, new Random(choice)))
          .as(where)
          .isEqualTo(operate(expected, new Random(choice)));
      if (random.nextInt(10) == 0) {
        elapse(Duration.ofMinutes(47));
        expected.cleanUp();
        actual.cleanUp();
      }
      assertThat(drain(ears.get(1).heard)).as(where).isEqualTo(drain(ears.get(0).heard));
      assertThat(databases.get(1).rows).as(where).isEqualTo(databases.get(0).rows);
      assertThat(counts(actual)).as(where).isEqualTo(counts(expected));
    }
    Invariants.check(((JCache<Integer, Integer>) actual).engine());
  }

  private static void vary(
      LarderConfiguration<Integer, Integer> configuration,
      int seed,
      Database<Integer, Integer> database,
      Ear<Integer, Integer> ear) {
    var hours = new javax.cache.expiry.Duration(TimeUnit.HOURS, 2);
    switch (seed % 4) {
      case 1 -> configuration.setExpiryPolicyFactory(CreatedExpiryPolicy.factoryOf(hours));
      case 2 -> configuration.setExpiryPolicyFactory(AccessedExpiryPolicy.factoryOf(hours));
      case 3 ->
          configuration
              .setExpireAfterWrite(Duration.ofHours(3))
              .setExpireAfterAccess(Duration.ofHours(1));
      default -> {}
    }
    if (seed >= 4) {
      configuration.addCacheEntryListenerConfiguration(ear.synchronous());
    }
    if (seed >= 8) {
      database.writeThrough(database.readThrough(configuration));
    }
  }

  private List<String> drain(Queue<String> heard) {
    List<String> events =
        heard.stream()
            .filter(event -> !(expiresUnseen() && event.startsWith("EXPIRED")))
            .sorted()
            .toList();
    heard.clear();
    return events;
  }

  private List<Long> counts(LarderCache<?, ?> cache) {
    LarderStatistics counted = cache.statistics();
    return List.of(
        counted.getCacheHits(),
        counted.getCacheMisses(),
        counted.getCachePuts(),
        counted.getCacheRemovals(),
        counted.getCacheLoads(),
        expiresUnseen() ? 0 : counted.getCacheExpirations());
  }

  private static Object operate(LarderCache<Integer, Integer> cache, Random random) {
    int operation = random.nextInt(OPERATIONS);
    int key = random.nextInt(8);
    int value = random.nextInt(3);
    Set<Integer> keys = Set.of(key, (key + 1) % 8, (key + 5) % 8);
    switch (operation) {
      case 0, 1 -> cache.put(key, value);
      case 2 -> cache.put(key, value, Duration.ofHours(value));
      case 3 -> cache.putAll(keys.stream().collect(Collectors.toMap(each -> each, each -> value)));
      case 4 -> cache.removeAll(keys);
      case 5 -> cache.loadAll(keys, value == 0, null);
      case 6 -> {
        if (key == 0) {
          cache.clear();
        } else if (key == 1) {
          cache.removeAll();
        }
      }
      default -> {
        return ask(cache, operation, key, value, keys);
      }
    }
    return null;
  }

  private static Object ask(
      LarderCache<Integer, Integer> cache, int operation, int key, int value, Set<Integer> keys) {
    return switch (operation) {
      case 7 -> cache.getAll(keys);
      case 8 -> cache.containsKey(key);
      case 9 -> cache.getAndPut(key, value);
      case 10 -> cache.putIfAbsent(key, value);
      case 11 -> cache.replace(key, value, value + 1);
      case 12 -> cache.getAndReplace(key, value);
      case 13 -> cache.remove(key);
      case 14 -> cache.remove(key, value);
      case 15 -> contents(cache);
      case 16 -> cache.getOrCompute(key, absent -> value);
      case 17 ->
          cache.invoke(
              key,
              (entry, none) -> {
                Integer before = entry.getValue();
                if (value == 1) {
                  entry.setValue(before == null ? 0 : before + 1);
                } else if (value == 2) {
                  entry.remove();
                }
                return before;
              });
      default -> cache.get(key);
    };
  }
}
