package dev.larder.guava;

import static java.util.Map.entry;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;

import com.google.common.cache.CacheLoader;
import com.google.common.cache.CacheLoader.InvalidCacheLoadException;
import com.google.common.cache.LoadingCache;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.Maps;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;

class BulkTest extends Fixture {
  private LoadingCache<String, String> answering(Library library, Map<String, String> answer) {
    return library
        .builder()
        .recordStats()
        .removalListener(listener)
        .build(bulkLoader(keys -> answer));
  }

  @OnBoth
  void withoutLoadAllTheKeysAreLoadedOneByOne(Library library) throws Exception {
    CacheLoader<String, Integer> lengths = CacheLoader.from(String::length);
    for (var loader : List.of(lengths, CacheLoader.asyncReloading(lengths, Runnable::run))) {
      LoadingCache<String, Integer> cache = library.builder().recordStats().build(loader);
      cache.put("a", 0);

      assertThat(cache.getAll(List.of("ccc", "a", "bb", "ccc")))
          .containsExactly(entry("ccc", 3), entry("a", 0), entry("bb", 2));
      assertThat(counts(cache)).containsExactly(1, 2, 2, 0, 0);
    }
  }

  @OnBoth
  void aSupplierServesEveryKey(Library library) throws Exception {
    LoadingCache<String, String> cache = library.builder().build(CacheLoader.from(() -> "v"));

    assertThat(cache.getAll(List.of("b", "a"))).containsExactly(entry("b", "v"), entry("a", "v"));
  }

  @OnBoth
  void loadAllIsGivenTheMissingKeysAsASetInOrder(Library library) throws Exception {
    List<List<String>> asked = new ArrayList<>();
    LoadingCache<String, String> cache =
        library
            .builder()
            .build(
                bulkLoader(
                    keys -> {
                      assertThat(keys).isInstanceOf(Set.class);
                      asked.add(ImmutableList.copyOf(keys));
                      return Map.of("a", "1", "z", "26");
                    }));
    cache.put("m", "13");

    assertThat(cache.getAll(List.of("z", "m", "a", "z")))
        .containsExactly(entry("z", "26"), entry("m", "13"), entry("a", "1"));
    assertThat(cache.getAll(List.of("a"))).containsOnlyKeys("a");
    assertThat(cache.getAll(List.of())).isEmpty();
    assertThat(asked).containsExactly(List.of("z", "a"));
  }

  @OnBoth
  void loadAllMayReadAKeyOfItsOwnBatch(Library library) throws Exception {
    AtomicReference<LoadingCache<Integer, Integer>> depths = new AtomicReference<>();
    CacheLoader<Integer, Integer> loader =
        new CacheLoader<>() {
          @Override
          public Integer load(Integer node) {
            return node == 1 ? 0 : depths.get().getUnchecked(node / 2) + 1;
          }

          @Override
          public Map<Integer, Integer> loadAll(Iterable<? extends Integer> nodes) {
            return Maps.toMap(ImmutableList.<Integer>copyOf(nodes), this::load);
          }
        };
    depths.set(library.builder().build(loader));

    assertThat(depths.get().getAll(List.of(4, 2))).containsExactly(entry(4, 2), entry(2, 1));
  }

  @OnBoth
  void extraEntriesAreCachedButNotReturned(Library library) throws Exception {
    var cache = answering(library, Map.of("a", "1", "b", "2", "c", "3"));
    cache.put("c", "old");

    assertThat(cache.getAll(List.of("a"))).containsOnlyKeys("a");
    assertThat(cache.asMap()).isEqualTo(Map.of("a", "1", "b", "2", "c", "3"));
    assertThat(heard).containsExactly("REPLACED c=old");
  }

  @OnBoth
  void tooFewEntriesAreInvalidButCachedAndCountAsASuccess(Library library) {
    var cache = answering(library, Map.of("a", "1"));

    assertThatExceptionOfType(InvalidCacheLoadException.class)
        .isThrownBy(() -> cache.getAll(List.of("a", "quince")))
        .withMessageContaining("quince");
    assertThat(cache.asMap()).containsOnlyKeys("a");
    assertThat(counts(cache)).containsExactly(0, 2, 1, 0, 0);
  }

  @OnBoth
  void aNullKeyOrValueIsInvalidButTheRestIsCached(Library library) {
    for (String key : Arrays.asList(null, "a", "extra")) {
      Map<String, String> answer = new HashMap<>(Map.of("a", "1", "b", "2"));
      answer.put(key, key == null ? "v" : null);
      var cache = answering(library, answer);

      assertThatExceptionOfType(InvalidCacheLoadException.class)
          .isThrownBy(() -> cache.getAll(List.of("a", "b")));
      assertThat(cache.asMap()).containsEntry("b", "2").doesNotContainKey(key);
      assertThat(counts(cache)).containsExactly(0, 2, 0, 1, 0);
    }
  }

  @OnBoth
  void aNullMapIsInvalid(Library library) {
    var cache = answering(library, null);

    assertThatExceptionOfType(InvalidCacheLoadException.class)
        .isThrownBy(() -> cache.getAll(List.of("a")));
    assertThat(counts(cache)).containsExactly(0, 1, 0, 1, 0);
  }

  @OnBoth
  void getAllPresentKeepsTheOrderAndCountsEachKeyGiven(Library library) {
    var cache = answering(library, Map.of());
    cache.putAll(Map.of("a", "1", "z", "26"));

    assertThat(cache.getAllPresent(Arrays.asList("z", "absent", null, "a", 7, "z")))
        .containsExactly(entry("z", "26"), entry("a", "1"));
    assertThat(counts(cache)).containsExactly(3, 3, 0, 0, 0);
  }

  @OnBoth
  @SuppressWarnings("NullArgumentForNonNullParameter")
  void aNullIsSkippedAmongKeysToInvalidateAndRefusedElsewhere(Library library) {
    LoadingCache<String, String> cache = library.builder().build(loader((String key) -> key));
    cache.put("a", "1");

    assertThatNullPointerException().isThrownBy(() -> cache.getAll(Arrays.asList("a", null)));
    assertThatNullPointerException().isThrownBy(() -> cache.get(null));
    assertThatNullPointerException().isThrownBy(() -> cache.get("a", null));
    assertThatNullPointerException().isThrownBy(() -> cache.getIfPresent(null));
    assertThatNullPointerException().isThrownBy(() -> cache.put("a", null));
    assertThatNullPointerException().isThrownBy(() -> cache.invalidate(null));
    assertThatNullPointerException().isThrownBy(() -> cache.refresh(null));
    cache.invalidateAll(Arrays.asList(null, "a"));
    assertThat(cache.size()).isZero();
  }
}
