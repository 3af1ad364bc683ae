package dev.larder.internal.tier;

import static dev.larder.internal.tier.Chains.DONE;
import static dev.larder.internal.tier.Chains.each;
import static dev.larder.internal.tier.Chains.result;
import static dev.larder.internal.tier.Chains.then;
import static dev.larder.internal.tier.Chains.withCleanup;
import static java.util.Objects.requireNonNull;

import dev.larder.internal.tier.Place.Variety;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/**
 * Finds the records that an earlier release has stored away from their homes, and adopts them. No
 * equal key leads to such a <i>stray</i>, so it takes a walk over the tier, which only a cache that
 * meets a key with several spellings makes. In a shared tier, the changes that follow are looked at
 * too.
 */
final class Strays {
  /** Stands in a tier that has been walked, and is too large for that to be done at each start. */
  static final String SURVEYED = "m:surveyed";

  private static final int WORTH_A_MARK = 10_000;
  private static final int BATCH = 256;

  private final Tier tier;
  private final Records<?, ?> records;
  private final Tier.Owner owner;
  private final Way blocking;
  private final Hearing hearing;

  /** A blocking adoption holds the write lock. A local tier's changes hold the other. */
  private final ReentrantReadWriteLock adopting = new ReentrantReadWriteLock();

  /** Adoptions take turns, and one that no thread waits for cannot hold a lock. It never fails. */
  private final AtomicReference<CompletableFuture<?>> lastTurn = new AtomicReference<>(DONE);

  /** The adoption that has yet to begin, which serves all who ask until then. Guarded by this. */
  private @Nullable Round next;

  private static final class Round {
    final CompletableFuture<Boolean> end = new CompletableFuture<>();
    boolean expected;
  }

  private record Stray(Slot slot, Place place) {}

  /** Whether this node has walked the tier and met no stray. */
  private volatile boolean walked;

  private volatile boolean marked;
  private volatile boolean busy;

  Strays(Tier tier, Records<?, ?> records, Tier.Owner owner, Way blocking, Hearing hearing) {
    this.tier = tier;
    this.records = records;
    this.owner = owner;
    this.blocking = blocking;
    this.hearing = hearing;
  }

  /** Whether the cache is known to have keys with several spellings. */
  boolean areExpected() {
    return hearing.alert;
  }

  /** Call before a key with several spellings is used, with no lease held. It blocks. */
  CompletableFuture<?> adoptFor(Variety variety) {
    adopt(variety == Variety.COMMON, /* trustsMark= */ true);
    return DONE;
  }

  /** As {@link #adoptFor}, but only a walk over the tier takes a thread. */
  CompletableFuture<?> adoptSoon(Variety variety, Way way) {
    boolean expected = variety == Variety.COMMON;
    if (isInOrder(expected, /* trustsMark= */ true)) {
      return DONE;
    }
    if (!tier.isShared()) {
      // Only a thread can hold the lock that keeps its changes out.
      return way.runAside(() -> adopt(expected, /* trustsMark= */ true));
    }
    Round round;
    boolean first;
    synchronized (this) {
      first = next == null;
      round = next == null ? new Round() : next;
      round.expected |= expected;
      next = round;
    }
    if (first) {
      schedule(round, way);
    }
    return round.end;
  }

  /** Both ends are run aside, since neither the last turn's thread nor the tier's has the time. */
  @SuppressWarnings("FutureReturnValueIgnored") // a failure goes to the round's end
  private void schedule(Round round, Way way) {
    CompletableFuture<Boolean> turn = new CompletableFuture<>();
    lastTurn
        .getAndSet(turn)
        .thenComposeAsync(
            ready -> Chains.start(() -> adoptInTurn(begin(round), /* trustsMark= */ true, way)),
            way.aside())
        .whenCompleteAsync(
            (done, failure) -> {
              turn.complete(true);
              if (failure == null) {
                round.end.complete(true);
              } else {
                round.end.completeExceptionally(failure);
              }
            },
            way.aside());
  }

  private synchronized boolean begin(Round round) {
    next = null;
    return round.expected;
  }

  /** Returns whether a walk that has already begun may have missed an entry that has moved. */
  boolean adoptAll() {
    // In a shared tier, an older node may have written since the mark.
    adopt(/* expected= */ false, /* trustsMark= */ !tier.isShared());
    return hearing.alert;
  }

  private boolean isInOrder(boolean expected, boolean trustsMark) {
    if (tier.startsEmpty()) {
      return true;
    }
    return hearing.alert
        ? hearing.complete && hearing.changed.isEmpty() && !busy
        : !expected && (walked || (trustsMark && marked));
  }

  private void adopt(boolean expected, boolean trustsMark) {
    if (isInOrder(expected, trustsMark) || adopting.isWriteLockedByCurrentThread()) {
      return;
    }
    CompletableFuture<Boolean> turn = new CompletableFuture<>();
    adopting.writeLock().lock();
    try {
      result(lastTurn.getAndSet(turn));
      result(adoptInTurn(expected, trustsMark, blocking));
    } finally {
      turn.complete(true);
      adopting.writeLock().unlock();
    }
  }

  /** A walk, if one is needed, blocks the calling thread. */
  private CompletableFuture<?> adoptInTurn(boolean expected, boolean trustsMark, Way way) {
    busy = true;
    return withCleanup(
        () -> {
          if (!hearing.alert
              && !expected
              && (walked || (trustsMark && isMarked()) || !meetsOne())) {
            return DONE;
          }
          hearing.alert = true;
          if (!hearing.complete) {
            survey();
          }
          return catchUp(way);
        },
        () -> busy = false);
  }

  void excludeWhile(Runnable change) {
    adopting.readLock().lock();
    try {
      change.run();
    } finally {
      adopting.readLock().unlock();
    }
  }

  private Slot readOne(String address) {
    return result(blocking.detours().readOne(address));
  }

  private boolean isMarked() {
    marked = marked || readOne(SURVEYED).record != null;
    return marked;
  }

  private boolean meetsOne() {
    long met = 0;
    for (Iterator<Slot> slots = tier.scan(); slots.hasNext(); met++) {
      Slot slot = slots.next();
      if (Pointers.targetOf(slot) != null || placeIfAway(slot) != null) {
        return true;
      }
    }
    walked = true;
    markIfLarge(met);
    return false;
  }

  private void survey() {
    hearing.complete = true;
    hearing.changed.clear();
    long met = 0;
    try {
      if (tier.isShared() || !isMarked()) {
        for (Iterator<Slot> slots = tier.scan(); slots.hasNext(); met++) {
          result(adoptAmong(List.of(slots.next()), blocking));
        }
      }
    } catch (RuntimeException | Error failure) {
      hearing.complete = false;
      throw failure;
    }
    markIfLarge(met);
  }

  /** Spares the next start a walk, if the tier has grown large since it was found in order. */
  void beforeClose() {
    if (hearing.alert ? hearing.complete && !busy : walked) {
      markIfLarge(tier.size());
    }
  }

  private void markIfLarge(long size) {
    try {
      if (size >= WORTH_A_MARK && tier.isUp() && readOne(SURVEYED).record == null) {
        Slot mark = new Slot(SURVEYED);
        mark.record = Pointers.to("", owner.now());
        tier.write(List.of(mark));
      }
    } catch (CacheException | IllegalStateException loggedOrClosed) {
      // The next start walks the tier again.
    }
  }

  /** Takes only what has been heard so far, so that busy neighbours cannot keep it going. */
  private CompletableFuture<?> catchUp(Way way) {
    List<String> heard = new ArrayList<>(hearing.changed);
    List<List<String>> batches = new ArrayList<>();
    for (int from = 0; from < heard.size(); from += BATCH) {
      batches.add(heard.subList(from, Math.min(heard.size(), from + BATCH)));
    }
    return each(batches, batch -> lookAt(batch, way));
  }

  private CompletableFuture<?> lookAt(List<String> addresses, Way way) {
    addresses.forEach(hearing.changed::remove);
    List<Slot> slots = addresses.stream().map(Slot::new).toList();
    return then(Chains.start(() -> way.calls().read(slots)), () -> adoptAmong(slots, way))
        .whenComplete(
            (done, failure) -> {
              if (failure != null) {
                hearing.changed.addAll(addresses);
              }
            });
  }

  /** Returns the place of the key in a record, if that is not at its home. */
  @Nullable Place placeIfAway(Slot slot) {
    if (!Addresses.isHashed(slot.address) || Pointers.targetOf(slot) != null) {
      return null;
    }
    Object key = records.keyOf(slot);
    try {
      Place place = key == null ? null : Addresses.slotOf(key).place;
      return place == null || place.variety() == Variety.NONE || place.home().equals(slot.address)
          ? null
          : place;
    } catch (CacheException noLongerAKey) {
      return null;
    }
  }

  private CompletableFuture<?> adoptAmong(List<Slot> slots, Way way) {
    List<Stray> found = new ArrayList<>(0);
    return then(
        way.runAside(() -> slots.forEach(slot -> addIfStray(slot, found))),
        () -> each(found, stray -> bringHome(stray, way)));
  }

  /** It deserializes the key. */
  private void addIfStray(Slot slot, List<Stray> found) {
    Place place = slot.record == null || Records.isGuest(slot.record) ? null : placeIfAway(slot);
    if (place != null) {
      found.add(new Stray(slot, place));
    }
  }

  private CompletableFuture<?> bringHome(Stray stray, Way way) {
    String home = stray.place().home();
    CompletableFuture<?> brought =
        tier.isShared()
            ? point(stray.place(), stray.slot().address, way)
            : way.runAside(() -> move(stray.slot(), home));
    return brought.thenRun(() -> owner.invalidate(home));
  }

  /** Deletes first, so that a tier that is full evicts nothing for it. */
  private void move(Slot stray, String address) {
    Slot home = readOne(address);
    tier.write(List.of(new Slot(stray.address)));
    if (Detours.isNewer(stray, home)) {
      home.record = Records.moved(stray, address, /* guest= */ false);
      home.deadline = stray.deadline;
      tier.write(List.of(home));
    }
  }

  private static CompletableFuture<?> point(Place place, String address, Way way) {
    Slot home = new Slot(place.home());
    home.place = place.speltAt(address);
    return withCleanup(
        () -> then(way.detours().lock(List.of(home)), () -> keepNewer(home, way)),
        () -> way.detours().release(home));
  }

  private static CompletableFuture<?> keepNewer(Slot home, Way way) {
    Slot own = requireNonNull(home.own);
    if (own.record == null || Records.isGuest(own.record)) {
      return DONE;
    }
    if (!Detours.isNewer(home, own)) {
      return way.detours().write(home);
    }
    own.version = Records.versionOf(own.record);
    own.record = null;
    return way.calls().write(List.of(own));
  }
}
