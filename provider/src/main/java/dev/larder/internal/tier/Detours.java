package dev.larder.internal.tier;

import static dev.larder.internal.tier.Chains.DONE;
import static dev.larder.internal.tier.Chains.NO;
import static dev.larder.internal.tier.Chains.each;
import static dev.larder.internal.tier.Chains.then;
import static dev.larder.internal.tier.Chains.withCleanup;
import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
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
  private final AsyncTier calls;
  private final Aliases aliases;

  /** Whatever may wait goes through the calls, and the rest to the tier itself. */
  Detours(Tier tier, AsyncTier calls, Aliases aliases) {
    this.tier = tier;
    this.calls = calls;
    this.aliases = aliases;
  }

  CompletableFuture<?> read(List<Slot> slots) {
    List<Slot> all = new ArrayList<>(slots);
    all.addAll(ownSlotsOf(slots));
    return gathering(slots, () -> calls.read(all));
  }

  CompletableFuture<?> lock(List<Slot> slots) {
    List<Slot> own = ownSlotsOf(slots);
    return gathering(
        slots, () -> then(calls.lock(slots), () -> own.isEmpty() ? DONE : calls.lock(own)));
  }

  CompletableFuture<?> reserve(List<Slot> slots) {
    List<Slot> all = new ArrayList<>(slots);
    all.addAll(ownSlotsOf(slots));
    return withCleanup(
        () -> gathering(slots, () -> calls.reserve(all)),
        () -> slots.forEach(this::releaseIfHalfReserved));
  }

  /** A load is stored only with both leases, since either kind of node may revoke one. */
  private void releaseIfHalfReserved(Slot slot) {
    Slot own = slot.own;
    if (own != null && (slot.lease == null || own.lease == null)) {
      release(slot);
      slot.busy |= own.busy;
      slot.absent |= own.absent;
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
  private CompletableFuture<?> gathering(List<Slot> slots, Chains.Step reader) {
    List<Slot> hashed = slots.stream().filter(slot -> slot.place != null).toList();
    return then(
            Chains.start(reader),
            () -> each(hashed, slot -> follow(slot, 1).thenAccept(entry -> gather(slot, entry))))
        .whenComplete(
            (done, failure) -> {
              if (failure != null) {
                hashed.forEach(slot -> slot.record = null);
              }
            });
  }

  /** Fills a slot that has been read at its home with the entry, wherever that is. */
  private static void gather(Slot slot, Slot followed) {
    Slot own = slot.own;
    Slot entry = followed;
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
  private CompletableFuture<Slot> follow(Slot home, int look) {
    String target = Pointers.targetOf(home);
    home.target = target;
    if (target == null) {
      return completedFuture(home);
    }
    if (home.own != null && home.own.address.equals(target) && home.own.record != null) {
      return completedFuture(home.own);
    }
    aliases.add(target, home.address);
    return readOne(target)
        .thenCompose(
            entry ->
                entry.record != null || home.lease != null || look == MOST_LOOKS
                    ? completedFuture(entry)
                    : followIfMoved(home, entry, look));
  }

  /** A write in another spelling may have moved the entry between the two reads. */
  private CompletableFuture<Slot> followIfMoved(Slot home, Slot missing, int look) {
    return readOne(home.address)
        .thenCompose(
            again -> {
              if (again.record == null || versionOf(again) == versionOf(home)) {
                return completedFuture(missing);
              }
              home.record = again.record;
              home.deadline = again.deadline;
              return follow(home, look + 1);
            });
  }

  static boolean isNewer(Slot slot, Slot other) {
    return versionOf(slot) > versionOf(other);
  }

  private static long versionOf(Slot slot) {
    return slot.record == null ? Slot.NO_VERSION : Records.versionOf(slot.record);
  }

  CompletableFuture<Slot> readOne(String address) {
    Slot slot = new Slot(address);
    return calls.read(List.of(slot)).thenApply(done -> slot);
  }

  /** Stores or deletes an entry, and deletes it wherever else it was. */
  CompletableFuture<?> write(Slot slot) {
    byte[] record = slot.record;
    long deadline = slot.deadline;
    Runnable restore =
        () -> {
          slot.record = record;
          slot.deadline = deadline;
        };
    List<Slot> former = new ArrayList<>(1);
    CompletableFuture<?> locked =
        then(
            Chains.start(() -> slot.lease == null ? lock(List.of(slot)) : DONE),
            () -> lockFormer(slot, former));
    CompletableFuture<?> stored = then(locked.thenRun(restore), () -> store(slot, slot.own));
    return then(stored, () -> !former.isEmpty() && slot.written ? calls.write(former) : DONE)
        .whenComplete(
            (done, failure) -> {
              if (failure != null
                  && Chains.causeOf(failure) instanceof TierFailure
                  && slot.target != null) {
                tier.distrust(slot.target, Slot.NO_VERSION);
              }
              restore.run();
              former.forEach(tier::release);
              release(slot);
            });
  }

  /** If the entry is leaving another spelling's address, adds a slot that will delete it there. */
  private CompletableFuture<?> lockFormer(Slot slot, List<Slot> former) {
    String target = slot.target;
    if (target == null || (slot.own != null && slot.own.address.equals(target))) {
      return DONE;
    }
    Slot left = new Slot(target);
    former.add(left);
    return calls
        .lock(former)
        .thenRun(
            () -> {
              left.version = versionOf(left);
              left.record = null;
            });
  }

  private CompletableFuture<?> store(Slot slot, @Nullable Slot own) {
    if (own == null) {
      return calls.write(List.of(slot));
    }
    own.version = versionOf(own);
    own.record = Records.moved(slot, own.address, /* guest= */ true);
    own.deadline = slot.deadline;
    return then(calls.write(List.of(own)), () -> own.written ? storePointer(slot, own) : DONE);
  }

  private CompletableFuture<?> storePointer(Slot slot, Slot own) {
    byte[] guest = own.record;
    if (guest != null) {
      slot.record = Pointers.to(own.address, Records.writtenAt(guest));
    }
    return then(
        calls.write(List.of(slot)),
        () -> {
          slot.copyable &= own.copyable;
          // A write may have beaten the load, whose value an older node would still find.
          return slot.written || guest == null
              ? DONE
              : calls.touch(own.address, Records.writtenAt(guest), /* deadline= */ 0);
        });
  }

  CompletableFuture<Boolean> touch(String home, long writtenAt, long deadline) {
    return readOne(home)
        .thenCompose(
            pointer -> {
              String target = Pointers.targetOf(pointer);
              if (target == null) {
                return calls.touch(home, writtenAt, deadline);
              }
              long pointedAt = Records.writtenAt(requireNonNull(pointer.record));
              return calls
                  .touch(target, writtenAt, deadline)
                  .thenCompose(touched -> touched ? calls.touch(home, pointedAt, deadline) : NO);
            });
  }
}
