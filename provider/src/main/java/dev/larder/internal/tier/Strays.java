package dev.larder.internal.tier;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.tier.Place.Variety;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.locks.ReadWriteLock;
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
  private final Detours detours;
  private final Hearing hearing;

  /** Adoption holds the write lock. A local tier's changes hold the other, having no leases. */
  private final ReadWriteLock adopting = new ReentrantReadWriteLock();

  /** Whether this node has walked the tier and met no stray. */
  private volatile boolean walked;

  private volatile boolean marked;
  private volatile boolean busy;

  Strays(Tier tier, Records<?, ?> records, Tier.Owner owner, Detours detours, Hearing hearing) {
    this.tier = tier;
    this.records = records;
    this.owner = owner;
    this.detours = detours;
    this.hearing = hearing;
  }

  /** Whether the cache is known to have keys with several spellings. */
  boolean areExpected() {
    return hearing.alert;
  }

  /** Call before a key is used, with no lease held. */
  void adoptFor(Variety variety) {
    if (variety != Variety.NONE) {
      adopt(variety == Variety.COMMON, /* trustsMark= */ true);
    }
  }

  /** Returns whether a walk that has already begun may have missed an entry that has moved. */
  boolean adoptAll() {
    // In a shared tier, an older node may have written since the mark.
    adopt(/* expected= */ false, /* trustsMark= */ !tier.isShared());
    return hearing.alert;
  }

  private void adopt(boolean expected, boolean trustsMark) {
    if (hearing.alert
        ? hearing.complete && hearing.changed.isEmpty() && !busy
        : !expected && (walked || (trustsMark && marked))) {
      return;
    }
    adopting.writeLock().lock();
    busy = true;
    try {
      if (!hearing.alert && !expected && (walked || (trustsMark && isMarked()) || !meetsOne())) {
        return;
      }
      hearing.alert = true;
      if (!hearing.complete) {
        survey();
      }
      catchUp();
    } finally {
      busy = false;
      adopting.writeLock().unlock();
    }
  }

  void excludeWhile(Runnable change) {
    adopting.readLock().lock();
    try {
      change.run();
    } finally {
      adopting.readLock().unlock();
    }
  }

  private boolean isMarked() {
    marked = marked || detours.readOne(SURVEYED).record != null;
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
          adoptIfStray(slots.next());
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
      if (size >= WORTH_A_MARK && tier.isUp() && detours.readOne(SURVEYED).record == null) {
        Slot mark = new Slot(SURVEYED);
        mark.record = Pointers.to("", owner.now());
        tier.write(List.of(mark));
      }
    } catch (CacheException | IllegalStateException loggedOrClosed) {
      // The next start walks the tier again.
    }
  }

  /** Takes only what has been heard so far, so that busy neighbours cannot keep it going. */
  private void catchUp() {
    List<String> heard = new ArrayList<>(hearing.changed);
    for (int from = 0; from < heard.size(); from += BATCH) {
      List<String> batch = heard.subList(from, Math.min(heard.size(), from + BATCH));
      batch.forEach(hearing.changed::remove);
      try {
        List<Slot> slots = batch.stream().map(Slot::new).toList();
        tier.read(slots);
        slots.forEach(this::adoptIfStray);
      } catch (RuntimeException failure) {
        hearing.changed.addAll(batch);
        throw failure;
      }
    }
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

  private void adoptIfStray(Slot slot) {
    Place place = slot.record == null || Records.isGuest(slot.record) ? null : placeIfAway(slot);
    if (place == null) {
      return;
    }
    if (tier.isShared()) {
      point(place, slot.address);
    } else {
      move(slot, place.home());
    }
    owner.invalidate(place.home());
  }

  /** Deletes first, so that a tier that is full evicts nothing for it. */
  private void move(Slot stray, String address) {
    Slot home = detours.readOne(address);
    tier.write(List.of(new Slot(stray.address)));
    if (Detours.isNewer(stray, home)) {
      home.record = Records.moved(stray, address, /* guest= */ false);
      home.deadline = stray.deadline;
      tier.write(List.of(home));
    }
  }

  private void point(Place place, String address) {
    Slot home = new Slot(place.home());
    home.place = place.speltAt(address);
    try {
      detours.lock(List.of(home));
      Slot own = requireNonNull(home.own);
      if (own.record == null || Records.isGuest(own.record)) {
        return;
      }
      if (Detours.isNewer(home, own)) {
        own.version = Records.versionOf(own.record);
        own.record = null;
        tier.write(List.of(own));
      } else {
        detours.write(home);
      }
    } finally {
      detours.release(home);
    }
  }
}
