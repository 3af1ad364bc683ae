package dev.larder.internal.tier;

import java.util.HashSet;
import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Walks a tier, and shows each entry once, at its home. */
final class HomeWalk implements Iterator<Slot> {
  private final Tier tier;
  private final Strays strays;
  private final Detours detours;

  /** In a shared tier, a write can take an entry to an address that is yet to come. */
  private final Set<String> homes = new HashSet<>();

  private Iterator<Slot> slots;
  private Stage stage = Stage.UNTIL_HASHED;
  private @Nullable Slot next;

  /** Strays are looked for only once a hashed address shows that there could be some. */
  private enum Stage {
    UNTIL_HASHED,
    ALL,
    /** Entries have moved, so the hashed addresses are left to a second walk. */
    PLAIN_ONLY,
    HASHED_ONLY
  }

  HomeWalk(Tier tier, Strays strays, Detours detours) {
    this.tier = tier;
    this.strays = strays;
    this.detours = detours;
    if (strays.areExpected()) {
      strays.adoptAll();
      stage = Stage.ALL;
    }
    slots = tier.scan();
  }

  @Override
  public boolean hasNext() {
    while (next == null) {
      if (slots.hasNext()) {
        next = shown(slots.next());
      } else if (stage == Stage.PLAIN_ONLY) {
        slots = tier.scan();
        stage = Stage.HASHED_ONLY;
      } else {
        return false;
      }
    }
    return true;
  }

  @Override
  public Slot next() {
    Slot slot = hasNext() ? next : null;
    if (slot == null) {
      throw new NoSuchElementException();
    }
    next = null;
    return slot;
  }

  private @Nullable Slot shown(Slot slot) {
    if (!Addresses.isHashed(slot.address)) {
      return stage == Stage.HASHED_ONLY || slot.address.equals(Strays.SURVEYED) ? null : slot;
    }
    if (stage == Stage.UNTIL_HASHED) {
      stage = strays.adoptAll() ? Stage.PLAIN_ONLY : Stage.ALL;
    }
    if (stage == Stage.PLAIN_ONLY || Pointers.targetOf(slot) != null) {
      return null;
    }
    Slot entry = slot.record != null && Records.isGuest(slot.record) ? atHome(slot) : slot;
    boolean movable = entry.record != null && tier.isShared() && strays.areExpected();
    return !movable || homes.add(entry.address) ? entry : null;
  }

  /** A guest with no pointer is shown without its record, so that {@code removeAll} deletes it. */
  private Slot atHome(Slot guest) {
    Place place = strays.placeIfAway(guest);
    if (place == null
        || !guest.address.equals(Pointers.targetOf(Chains.result(detours.readOne(place.home()))))) {
      return new Slot(guest.address);
    }
    Slot home = new Slot(place.home());
    home.record = Records.moved(guest, home.address, /* guest= */ false);
    home.deadline = guest.deadline;
    return home;
  }
}
