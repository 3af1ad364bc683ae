package dev.larder;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.Setup.Bound;
import dev.larder.Setup.Expiry;
import dev.larder.Setup.Refs;
import dev.larder.testing.Jvm;
import dev.larder.testing.Task;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ReferenceTest {
  @Matrix(
      refs = {Refs.WEAK_KEYS, Refs.WEAK_VALUES},
      policy = {EvictionPolicy.ADAPTIVE, EvictionPolicy.LFU},
      bound = {Bound.NONE, Bound.WEIGHT},
      expiry = {Expiry.NONE, Expiry.ACCESS})
  void readsAloneReportACollectedEntryOnce(Setup setup) {
    var cache = setup.cache();
    boolean weakKeys = setup.refs == Refs.WEAK_KEYS;
    cache.put("kept", "v");
    cache.put(weakKeys ? new Object() : "k", weakKeys ? "v" : new Object());

    Task.eventually(
        "a collection",
        () -> {
          System.gc();
          IntStream.range(0, 300).forEach(n -> assertThat(cache.getIfPresent("kept")).isNotNull());
          return cache.size() == 1;
        });

    cache.cleanUp();
    assertThat(setup.heard()).containsExactly(weakKeys ? "COLLECTED null=v" : "COLLECTED k=null");
    assertThat(cache.stats().evictionCount()).isEqualTo(1);
  }

  @Test
  void theTimerReportsACollectedEntryOfAnIdleCache() {
    Queue<RemovalCause> causes = new ConcurrentLinkedQueue<>();
    var cache =
        CacheBuilder.newBuilder()
            .weakKeys()
            .weakValues()
            .removalListener(removal -> causes.add(removal.getCause()))
            .build();
    cache.put(new Object(), new Object());

    Task.awaitCollected(new WeakReference<>(new Object()));
    Task.eventually("a notification", () -> !causes.isEmpty());

    cache.cleanUp();
    assertThat(causes).containsExactly(RemovalCause.COLLECTED);
  }

  @Matrix(refs = Refs.WEAK_VALUES, bound = Bound.NONE)
  void theCollectionOfAReplacedValueSparesTheNewOne(Setup setup) {
    var cache = setup.cache();
    cache.put("k", new Object());
    var old = new WeakReference<>(cache.asMap().put("k", "new"));
    setup.heard();

    Task.awaitCollected(old);
    cache.cleanUp();

    assertThat(cache.getIfPresent("k")).isEqualTo("new");
    assertThat(setup.heard()).isEmpty();
  }

  @Matrix(bound = Bound.NONE)
  void whatIsHeldByReferenceIsComparedByIdentity(Setup setup) {
    var map = setup.cache().asMap();
    List<Integer> key = new ArrayList<>();
    List<Integer> value = new ArrayList<>();
    map.put(key, value);
    boolean equalValues = setup.refs == Refs.STRONG || setup.refs == Refs.WEAK_KEYS;

    assertThat(map.containsKey(List.of())).isEqualTo(setup.refs != Refs.WEAK_KEYS);
    assertThat(map.containsValue(List.of())).isEqualTo(equalValues);
    assertThat(map.replace(key, List.of(), value)).isEqualTo(equalValues);
    assertThat(map.remove(key, value)).isTrue();
  }

  @Test
  void softValuesGoBeforeTheHeapRunsOut() throws Exception {
    assertThat(Jvm.run(FillsTheHeap.class, "-Xmx32m")).isEqualTo("[COLLECTED] true");
  }

  static final class FillsTheHeap {
    private FillsTheHeap() {}

    public static void main(String[] args) {
      Set<RemovalCause> causes = new HashSet<>();
      var cache =
          CacheBuilder.newBuilder()
              .softValues()
              .withoutTimer()
              .removalListener(removal -> causes.add(removal.getCause()))
              .build();
      for (int key = 0; key < 1_000; key++) {
        cache.put(key, new byte[200_000]);
      }
      List<Object> present = new ArrayList<>(cache.asMap().keySet());
      System.out.print(causes + " " + (present.size() < 200));
    }
  }
}
