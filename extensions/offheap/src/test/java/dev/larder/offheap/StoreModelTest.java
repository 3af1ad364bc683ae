package dev.larder.offheap;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.internal.threads.CacheLog;
import dev.larder.internal.tier.Records;
import dev.larder.internal.tier.Slot;
import dev.larder.internal.tier.Tier;
import dev.larder.testing.Logs;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The tier alone, beside a map that hears of its evictions. */
class StoreModelTest implements Tier.Owner {
  @RegisterExtension final Logs logs = new Logs();
  private final Map<String, Slot> model = new HashMap<>();
  private final AtomicBoolean jvmIsFull = new AtomicBoolean();
  private final List<Integer> slabs = new ArrayList<>();
  private long now;
  private int refusals;

  private long usedByOthers;

  private final DirectMemory memory =
      new DirectMemory(
          new DirectMemory.Source() {
            @Override
            public long limit() {
              return 64 << 20;
            }

            @Override
            public long usedWith(long taken) {
              return usedByOthers + taken;
            }

            @Override
            public Slab allocate(int bytes) {
              if (jvmIsFull.get()) {
                refusals++;
                throw new OutOfMemoryError("Cannot reserve");
              }
              slabs.add(bytes);
              return Slab.allocate(bytes);
            }

            @Override
            public long nanoTime() {
              return now;
            }
          });

  @Override
  public long now() {
    return now;
  }

  @Override
  public boolean isOnHeap(String address) {
    return false;
  }

  @Override
  public boolean keepsCopies() {
    return false;
  }

  @Override
  public void invalidate(String address) {}

  @Override
  public void invalidateAll() {}

  @Override
  public void evicted(String address) {
    assertThat(model.remove(address)).isNotNull();
  }

  private OffHeapTier open(long size) {
    return new OffHeapTier(memory.open(size, new CacheLog("books")), this, /* seed= */ 1);
  }

  private void write(Tier tier, String address, byte[] record, long deadline) {
    Slot slot = new Slot(address);
    slot.record = record;
    slot.deadline = deadline;
    model.compute(address, (any, old) -> record == null ? null : slot);
    tier.write(List.of(slot));
  }

  private void check(Slot found) {
    Slot expected = model.getOrDefault(found.address, new Slot(found.address));
    assertThat(found.record).isEqualTo(expected.record);
    assertThat(found.deadline).isEqualTo(expected.deadline);
  }

  @ParameterizedTest
  @CsvSource({"1, 20000, 300", "2, 300000, 2000", "3, 5000000, 9000", "4, 34000000, 30000"})
  void itAgreesWithAMapAndKeepsWithinItsSize(int seed, long size, int keys) {
    Random random = new Random(seed);
    OffHeapTier tier = open(size);
    for (int step = 0; step < 40_000; step++, now++) {
      int key = random.nextInt(keys);
      String address = "s:" + key + "\u20ac".repeat(key % 7 == 0 ? key % 240 : 0);
      Slot known = model.get(address);
      long deadline = random.nextInt(4) == 0 ? Slot.NEVER : now + random.nextInt(20_000);
      switch (random.nextInt(10)) {
        case 0 -> write(tier, address, null, Slot.NEVER);
        case 1 -> {
          boolean live = known != null && known.deadline > now;
          long version = known == null ? 0 : Records.writtenAt(known.record);
          assertThat(tier.touch(address, version + 1, deadline)).isFalse();
          assertThat(tier.touch(address, version, deadline)).isEqualTo(live);
          if (live) {
            known.deadline = deadline;
          }
        }
        case 2 -> {
          for (String due : tier.due(3)) {
            assertThat(model.remove(due).deadline).isLessThanOrEqualTo(now);
            assertThat(tier.discardIfDue(due)).isTrue();
          }
        }
        case 3, 4 -> {
          Slot slot = new Slot(address);
          tier.read(List.of(slot));
          check(slot);
        }
        default -> {
          byte[] record = new byte[20 + random.nextInt(random.nextBoolean() ? 200 : 12_000)];
          random.nextBytes(record);
          write(tier, address, record, deadline);
        }
      }
      assertThat(memory.taken()).isLessThanOrEqualTo(size);
      if (step % 4000 == 3999) {
        checkAll(tier);
      }
      if (step == 8000) {
        tier.clear();
        model.clear();
        assertThat(tier.memoryUsed()).isZero();
      }
    }
    tier.close(false);
    assertThat(memory.taken()).isZero();
  }

  private void checkAll(Tier tier) {
    List<String> met = new ArrayList<>();
    tier.scan()
        .forEachRemaining(
            slot -> {
              check(slot);
              met.add(slot.address);
            });
    assertThat(new HashSet<>(met)).isEqualTo(model.keySet()).hasSize(met.size());
    assertThat(tier.size()).isEqualTo(model.size());
    assertThat(tier.earliestDeadline())
        .isEqualTo(
            model.values().stream().mapToLong(slot -> slot.deadline).min().orElse(Slot.NEVER));
  }

  @Test
  void aWalkMeetsEachEntryOnceWhileTheTableGrows() {
    OffHeapTier tier = open(8 << 20);
    for (int key = 0; key < 1000; key++) {
      write(tier, "i:" + key, new byte[30], Slot.NEVER);
    }
    Set<String> first = Set.copyOf(model.keySet());
    Set<String> met = new HashSet<>();

    for (Iterator<Slot> walk = tier.scan(); walk.hasNext(); ) {
      assertThat(met.add(walk.next().address)).isTrue();
      for (int more = 0; more < 5 && model.size() < 30_000; more++) {
        write(tier, "i:" + model.size(), new byte[30], Slot.NEVER);
      }
    }

    assertThat(met.containsAll(first)).isTrue();
    tier.close(false);
  }

  @Test
  void whenTheJvmRefusesMemoryItEvictsAndAsksAgainLater() {
    OffHeapTier tier = open(8 << 20);
    write(tier, "i:0", new byte[1000], Slot.NEVER);
    jvmIsFull.set(true);

    for (int key = 1; key < 100; key++) {
      write(tier, "i:" + key, new byte[key == 50 ? 100_000 : 1000], Slot.NEVER);
    }
    checkAll(tier);
    assertThat(model).hasSize(3).containsKey("i:99");
    assertThat(refusals).isEqualTo(1);
    assertThat(logs.lines()).singleElement().asString().contains("'books'", "MaxDirectMemorySize");

    jvmIsFull.set(false);
    now += TimeUnit.MINUTES.toNanos(1);
    write(tier, "i:100", new byte[100_000], Slot.NEVER);
    assertThat(model).hasSize(4);
    tier.close(false);
  }

  @Test
  void itLeavesTheJdkSomeRoomBesideWhatOthersHold() {
    usedByOthers = 40 << 20;
    OffHeapTier tier = open(48 << 20);

    for (int key = 0; key < 500; key++) {
      write(tier, "i:" + key, new byte[100_000], Slot.NEVER);
    }

    assertThat(memory.taken()).isBetween(18L << 20, 20L << 20);
    tier.close(false);
  }

  @Test
  void memoryComesInSlabsThatDoubleAndIsUsedAgainAfterAClear() {
    OffHeapTier tier = open(56 << 20);
    for (int round = 0; round < 2; round++) {
      for (int key = 0; key < 700; key++) {
        write(tier, "i:" + key, new byte[100_000], Slot.NEVER);
        assertThat(round == 1 || memory.taken() < 2.5 * tier.memoryUsed() + 1_000_000).isTrue();
      }
      assertThat(slabs.stream().mapToLong(bytes -> bytes).sum()).isBetween(55L << 20, 56L << 20);
      checkAll(tier);
      tier.clear();
      model.clear();
    }

    assertThat(slabs).anyMatch(bytes -> bytes > 16 << 20);
    tier.close(false);
  }

  @Test
  void tiersThatAddUpPastTheLimitAreLoggedAndLeaveTheJdkSomeRoom() {
    List<OffHeapTier> tiers = List.of(open(40 << 20), open(40 << 20));
    assertThat(logs.lines()).singleElement().asString().contains("80 MB", "MaxDirectMemorySize");

    for (int key = 0; key < 1000; key++) {
      write(tiers.get(key % 2), "i:" + key, new byte[100_000], Slot.NEVER);
    }

    assertThat(memory.taken()).isBetween(56L << 20, 60L << 20);
    tiers.forEach(tier -> tier.close(false));
  }
}
