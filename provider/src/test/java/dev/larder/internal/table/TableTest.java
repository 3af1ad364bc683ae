package dev.larder.internal.table;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.testing.Task;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Date;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class TableTest {
  private final Table<Item> table = new Table<>(new Bins(0, 0), 0, false);

  private static final class Item extends Keyed {
    Item(int hash, Object key) {
      super(hash, key);
    }
  }

  private static Item item(int key) {
    return new Item(new SplittableRandom(key).nextInt(), key);
  }

  /** A key that counts how often it is compared. */
  private record Counted(int id, AtomicLong comparisons) implements Comparable<Counted> {
    @Override
    public int compareTo(Counted other) {
      comparisons.incrementAndGet();
      return Integer.compare(id, other.id);
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Counted counted && compareTo(counted) == 0;
    }

    @Override
    public int hashCode() {
      return 0;
    }
  }

  @Test
  void aReaderNeverMissesAPresentKeyWhileTheTableGrowsAndShrinks() {
    Bins bins = new Bins(0, 0);
    Table<Item> resized = new Table<>(bins, 0, false);
    List<Item> present = IntStream.range(0, 64).mapToObj(TableTest::item).toList();
    List<Item> passing = IntStream.range(64, 1_100).mapToObj(TableTest::item).toList();
    present.forEach(resized::add);
    AtomicBoolean done = new AtomicBoolean();
    var reader =
        Task.call(
            () -> {
              long misses = 0;
              while (!done.get()) {
                misses += present.stream().filter(i -> resized.find(i.hash, i.key) != i).count();
              }
              return misses;
            });

    for (int round = 0; round < 3_000; round++) {
      List<Item> fresh = passing.stream().map(item -> new Item(item.hash, item.key)).toList();
      fresh.forEach(resized::add);
      fresh.forEach(resized::remove);
      bins.shrinkTo(8);
      resized.catchUp();
    }
    done.set(true);

    assertThat(reader.join()).isZero();
  }

  @Test
  void comparableKeysOfOneHashStayLogarithmicAndAreRemovedWithoutBeingCalled() {
    AtomicLong comparisons = new AtomicLong();
    int count = 1 << 16;
    List<Item> items =
        IntStream.range(0, count)
            .mapToObj(id -> new Item(7, new Counted(id, comparisons)))
            .toList();

    items.forEach(table::add);
    assertThat(items).allMatch(item -> table.find(7, item.key) == item);
    assertThat(table.find(7, new Counted(-1, comparisons))).isNull();
    assertThat(comparisons.getAndSet(0) / count).isLessThan(120);

    assertThat(items).allMatch(table::remove);
    assertThat(comparisons).hasValue(0);
  }

  @Test
  @SuppressWarnings("JavaUtilDate") // a Comparable that can equal its subclasses
  void collidingKeysOfMixedClassesAreFoundByAnyEqualKey() {
    List<Object> keys = new ArrayList<>();
    for (int n = 0; n < 30; n++) {
      Collections.addAll(keys, n, "s" + n, new ArrayList<>(List.of(n)), new Date(n));
    }
    keys.forEach(key -> table.add(new Item(7, key)));

    assertThat(keys).allMatch(key -> table.find(7, key).key == key);
    assertThat(table.find(7, List.of(29))).isNotNull();
    assertThat(table.find(7, new Date(29) {})).isNotNull();
    assertThat(table.find(7, 30)).isNull();
  }

  @Test
  void aScanMeetsEveryLastingEntryOnceAcrossResizes() {
    Set<Object> lasting = new HashSet<>();
    for (int key = 0; key < 1_000; key++) {
      table.add(key < 900 ? item(key) : new Item(key % 2, key));
      lasting.add(key);
    }
    List<Object> met = new ArrayList<>();

    int next = 1_000;
    for (long cursor = 0; cursor < Table.END; ) {
      cursor = table.scan(cursor, item -> met.add(item.key));
      for (int added = 0; added < 100 && next < 9_000; added++) {
        table.add(item(next++));
      }
    }

    assertThat(new HashSet<>(met)).hasSameSizeAs(met).containsAll(lasting);
  }
}
