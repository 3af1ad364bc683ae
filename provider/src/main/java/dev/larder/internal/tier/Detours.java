package dev.larder.internal.tier;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Reads and writes the entries of a shared tier that are not at their homes.
 *
 * <p>A node of an earlier release reads, replaces and removes a record only at its key's own
 * address, so that is where it has to be. The home then holds a {@linkplain Pointers pointer} to
 * it. Such a record is flagged as a <i>guest</i>, and counts only while the pointer stands. One
 * without the flag is the older release's, and counts unless the entry at the home is newer.
 *
 * <p>The home's lease is taken first and guards the entry. Leases on the other addresses keep out
 * the older nodes.
 */
final class Detours {
  private static final int MOST_LOOKS = 4;

  private final Tier tier;
  private final Aliases aliases;

  Detours(Tier tier, Aliases aliases) {
    this.tier = tier;
    this.aliases = aliases;
  }

  void read(List<Slot> slots) {
    List<Slot> all = new ArrayList<>(slots);
    all.addAll(ownSlotsOf(slots));
    gathering(slots, () -> tier.read(all));
  }

  void lock(List<Slot> slots) {
    List<Slot> own = ownSlotsOf(slots);
    gathering(
        slots,
        () -> {
          tier.lock(slots);
          if (!own.isEmpty()) {
            tier.lock(own);
          }
        });
  }

  /** A load is stored only with both leases, since either kind of node may revoke one. */
  void reserve(List<Slot> slots) {
    List<Slot> all = new ArrayList<>(slots);
    all.addAll(ownSlotsOf(slots));
    try {
      gathering(slots, () -> tier.reserve(all));
    } finally {
      for (Slot slot : slots) {
        Slot own = slot.own;
        if (own != null && (slot.lease == null || own.lease == null)) {
          release(slot);
          slot.busy |= own.busy;
          slot.absent |= own.absent;
        }
      }
    }
  }

  void release(Slot slot) {
    if (slot.own != null) {
      slot.own.absent |= slot.absent;
      tier.release(slot.own);
    }
    tier.release(slot);
  }

  private List<Slot> ownSlotsOf(List<Slot> slots) {
    List<Slot> all = new ArrayList<>();
    for (Slot slot : slots) {
      if (slot.place != null && slot.place.isRespelt()) {
        Slot own = slot.own == null ? new Slot(slot.place.own()) : slot.own;
        slot.own = own;
        own.record = null;
        own.busy = false;
        own.absent = false;
        own.waited = slot.waited;
        aliases.add(own.address, slot.address);
        all.add(own);
      }
    }
    return all;
  }

  /** Half an answer could be an outdated value, so a failure leaves none. */
  private void gathering(List<Slot> slots, Runnable reader) {
    try {
      reader.run();
      for (Slot slot : slots) {
        if (slot.place != null) {
          gather(slot);
        }
      }
    } catch (RuntimeException failure) {
      slots.stream().filter(slot -> slot.place != null).forEach(slot -> slot.record = null);
      throw failure;
    }
  }

  /** Fills a slot that has been read at its home with the entry, wherever that is. */
  private void gather(Slot slot) {
    Slot own = slot.own;
    Slot entry = follow(slot);
    if (own != null) {
      slot.copyable &= own.copyable;
      if (own.record != null && !Records.isGuest(own.record) && isNewer(own, entry)) {
        entry = own;
      }
    }
    if (entry != slot) {
      slot.record = Records.moved(entry, slot.address, /* guest= */ false);
      slot.deadline = entry.deadline;
      slot.copyable &= entry.copyable;
    }
  }

  /** Returns the slot that a home points to, or else the home. */
  private Slot follow(Slot home) {
    for (int look = 1; ; look++) {
      String target = Pointers.targetOf(home);
      home.target = target;
      if (target == null) {
        return home;
      }
      if (home.own != null && home.own.address.equals(target) && home.own.record != null) {
        return home.own;
      }
      aliases.add(target, home.address);
      Slot entry = readOne(target);
      if (entry.record != null || home.lease != null || look == MOST_LOOKS) {
        return entry;
      }
      // A write in another spelling may have moved the entry between the two reads.
      Slot again = readOne(home.address);
      if (again.record == null || versionOf(again) == versionOf(home)) {
        return entry;
      }
      home.record = again.record;
      home.deadline = again.deadline;
    }
  }

  static boolean isNewer(Slot slot, Slot other) {
    return versionOf(slot) > versionOf(other);
  }

  private static long versionOf(Slot slot) {
    return slot.record == null ? Slot.NO_VERSION : Records.versionOf(slot.record);
  }

  Slot readOne(String address) {
    Slot slot = new Slot(address);
    tier.read(List.of(slot));
    return slot;
  }

  /** Stores or deletes an entry, and deletes it wherever else it was. */
  void write(Slot slot) {
    byte[] record = slot.record;
    long deadline = slot.deadline;
    Slot former = null;
    try {
      if (slot.lease == null) {
        lock(List.of(slot));
      }
      String target = slot.target;
      if (target != null && (slot.own == null || !slot.own.address.equals(target))) {
        former = new Slot(target);
        tier.lock(List.of(former));
        former.version = versionOf(former);
        former.record = null;
      }
      slot.record = record;
      slot.deadline = deadline;
      store(slot, slot.own);
      if (former != null && slot.written) {
        tier.write(List.of(former));
      }
    } catch (TierFailure failure) {
      if (slot.target != null) {
        tier.distrust(slot.target, Slot.NO_VERSION);
      }
      throw failure;
    } finally {
      slot.record = record;
      slot.deadline = deadline;
      if (former != null) {
        tier.release(former);
      }
      release(slot);
    }
  }

  private void store(Slot slot, @Nullable Slot own) {
    if (own != null) {
      own.version = versionOf(own);
      own.record = Records.moved(slot, own.address, /* guest= */ true);
      own.deadline = slot.deadline;
      tier.write(List.of(own));
      if (!own.written) {
        return;
      }
      if (own.record != null) {
        slot.record = Pointers.to(own.address, Records.writtenAt(own.record));
      }
    }
    tier.write(List.of(slot));
    if (own != null) {
      slot.copyable &= own.copyable;
      if (!slot.written && own.record != null) {
        // A write has beaten the load, whose value an older node would still find.
        tier.touch(own.address, Records.writtenAt(own.record), /* deadline= */ 0);
      }
    }
  }

  boolean touch(String home, long writtenAt, long deadline) {
    Slot pointer = readOne(home);
    String target = Pointers.targetOf(pointer);
    if (target == null) {
      return tier.touch(home, writtenAt, deadline);
    }
    return tier.touch(target, writtenAt, deadline)
        && tier.touch(home, Records.writtenAt(requireNonNull(pointer.record)), deadline);
  }
}
