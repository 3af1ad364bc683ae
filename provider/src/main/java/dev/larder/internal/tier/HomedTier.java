package dev.larder.internal.tier;

import dev.larder.internal.tier.Place.Variety;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Function;

/**
 * Shows the cache a tier in which equal keys have one entry, at their {@linkplain Place home}. Keys
 * with one spelling pass straight through. It has to forward every method of {@link Tier}.
 */
public final class HomedTier implements Tier {
  private final Tier tier;
  private final Records<?, ?> records;
  private final Aliases aliases;
  private final Detours detours;
  private final Strays strays;

  /** Opens the tier. */
  public HomedTier(Function<Owner, Tier> opener, Records<?, ?> records, Owner owner) {
    this.records = records;
    aliases = new Aliases(owner);
    var hearing = new Hearing();
    tier = opener.apply(new Relay(owner, aliases, hearing));
    hearing.shared = tier.isShared();
    detours = new Detours(tier, aliases);
    strays = new Strays(tier, records, owner, detours, hearing);
  }

  /** Passes on what a tier says of an address to the home that it belongs to. */
  private record Relay(Owner owner, Aliases aliases, Hearing hearing) implements Owner {
    @Override
    public long now() {
      return owner.now();
    }

    @Override
    public boolean isOnHeap(String address) {
      return owner.isOnHeap(address);
    }

    @Override
    public void invalidate(String address) {
      hearing.heard(address);
      owner.invalidate(address);
      String home = aliases.homeOf(address);
      if (home != null) {
        owner.invalidate(home);
      }
    }

    @Override
    public void invalidateAll() {
      hearing.lostTrack();
      owner.invalidateAll();
    }

    @Override
    public void evicted(String address) {
      owner.evicted(address);
    }
  }

  private static Variety varietyOf(List<Slot> slots) {
    Variety most = Variety.NONE;
    for (Slot slot : slots) {
      if (slot.place != null && slot.place.variety().compareTo(most) > 0) {
        most = slot.place.variety();
      }
    }
    return most;
  }

  /** Adopts any strays, and returns whether an entry may still be away from its home. */
  private boolean mayDetour(List<Slot> slots) {
    strays.adoptFor(varietyOf(slots));
    if (tier.isShared()) {
      for (Slot slot : slots) {
        if (slot.place != null) {
          return true;
        }
      }
    }
    return false;
  }

  @Override
  public void read(List<Slot> slots) {
    if (mayDetour(slots)) {
      detours.read(slots);
    } else {
      tier.read(slots);
    }
  }

  @Override
  public void lock(List<Slot> slots) {
    if (mayDetour(slots)) {
      detours.lock(slots);
    } else {
      tier.lock(slots);
    }
  }

  @Override
  public void reserve(List<Slot> slots) {
    if (mayDetour(slots)) {
      detours.reserve(slots);
    } else {
      tier.reserve(slots);
    }
  }

  @Override
  public void release(Slot slot) {
    detours.release(slot);
  }

  @Override
  public void write(List<Slot> slots) {
    boolean hashed = false;
    boolean leased = false;
    for (Slot slot : slots) {
      hashed |= slot.place != null;
      leased |= slot.lease != null;
      if (slot.place != null && slot.record != null) {
        records.vet(slot.place);
      }
    }
    if (!hashed) {
      tier.write(slots);
      return;
    }
    if (!leased) {
      strays.adoptFor(varietyOf(slots));
    }
    if (tier.isShared()) {
      writeShared(slots);
    } else {
      strays.excludeWhile(() -> tier.write(slots));
    }
  }

  /** Those that hold leases go before any that has to wait for one. */
  private void writeShared(List<Slot> slots) {
    List<Slot> direct = new ArrayList<>();
    List<Slot> leased = new ArrayList<>();
    List<Slot> blind = new ArrayList<>();
    for (Slot slot : slots) {
      if (slot.lease != null) {
        (slot.own != null || slot.target != null ? leased : direct).add(slot);
      } else {
        boolean varied = slot.place != null && slot.place.variety() != Variety.NONE;
        (varied && strays.areExpected() ? blind : direct).add(slot);
      }
    }
    leased.forEach(detours::write);
    if (!direct.isEmpty()) {
      tier.write(direct);
    }
    blind.forEach(detours::write);
  }

  @Override
  public void distrust(String address, long version) {
    tier.distrust(address, version);
    String alias = aliases.latestOf(address);
    if (alias != null) {
      tier.distrust(alias, version);
    }
  }

  @Override
  public boolean touch(String address, long writtenAt, long deadline) {
    return aliases.latestOf(address) == null
        ? tier.touch(address, writtenAt, deadline)
        : detours.touch(address, writtenAt, deadline);
  }

  @Override
  public Iterator<Slot> scan() {
    return new HomeWalk(tier, strays, detours);
  }

  @Override
  public void clear() {
    if (tier.isShared()) {
      tier.clear();
    } else {
      strays.excludeWhile(tier::clear);
    }
  }

  @Override
  public boolean isShared() {
    return tier.isShared();
  }

  @Override
  public void revokeLoads() {
    tier.revokeLoads();
  }

  @Override
  public void distrustAll() {
    tier.distrustAll();
  }

  @Override
  public long earliestDeadline() {
    return tier.earliestDeadline();
  }

  @Override
  public List<String> due(int limit) {
    return tier.due(limit);
  }

  @Override
  public boolean discardIfDue(String address) {
    return tier.discardIfDue(address);
  }

  @Override
  public void flush() {
    tier.flush();
  }

  @Override
  public boolean isUp() {
    return tier.isUp();
  }

  @Override
  public long size() {
    return tier.size();
  }

  @Override
  public void close(boolean destroy) {
    try {
      if (!destroy) {
        strays.beforeClose();
      }
    } finally {
      tier.close(destroy);
    }
  }
}
