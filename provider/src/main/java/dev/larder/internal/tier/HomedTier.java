package dev.larder.internal.tier;

import static dev.larder.internal.tier.Chains.result;

import java.util.Iterator;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Shows the cache a tier in which equal keys have one entry, at their {@linkplain Place home}. Keys
 * with one spelling pass straight through. It has to forward every method of {@link Tier}.
 */
public final class HomedTier implements Tier {
  private final Tier tier;
  private final Aliases aliases;
  private final Detours detours;
  private final Strays strays;
  private final AsyncTier blocking;
  private final @Nullable AsyncTier async;

  /** Opens the tier. */
  public HomedTier(Function<Owner, Tier> opener, Records<?, ?> records, Owner owner) {
    aliases = new Aliases(owner);
    var hearing = new Hearing();
    tier = opener.apply(new Relay(owner, aliases, hearing));
    hearing.shared = tier.isShared();
    Way inline = Way.blocking(tier, aliases);
    detours = inline.detours();
    strays = new Strays(tier, records, owner, inline, hearing);
    blocking = new HomedCalls(tier.isShared(), inline, records, aliases, strays, strays::adoptFor);
    AsyncTier calls = tier.async();
    async = calls == null ? null : inFrontOf(calls, records);
  }

  private AsyncTier inFrontOf(AsyncTier calls, Records<?, ?> records) {
    Way way = Way.async(tier, calls, aliases);
    return new Offered(
        new HomedCalls(
            tier.isShared(), way, records, aliases, strays, each -> strays.adoptSoon(each, way)));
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
    public boolean keepsCopies() {
      return owner.keepsCopies();
    }

    @Override
    public long copiesWhenFull() {
      return owner.copiesWhenFull();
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

    @Override
    public boolean leavesExpiryToTier() {
      return owner.leavesExpiryToTier();
    }

    @Override
    public void expired() {
      owner.expired();
    }
  }

  @Override
  public @Nullable AsyncTier async() {
    return async;
  }

  @Override
  public void read(List<Slot> slots) {
    result(blocking.read(slots));
  }

  @Override
  public void lock(List<Slot> slots) {
    result(blocking.lock(slots));
  }

  @Override
  public void reserve(List<Slot> slots) {
    result(blocking.reserve(slots));
  }

  @Override
  public void release(Slot slot) {
    detours.release(slot);
  }

  @Override
  public void write(List<Slot> slots) {
    result(blocking.write(slots));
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
    return result(blocking.touch(address, writtenAt, deadline));
  }

  @Override
  public Iterator<Slot> scan() {
    return new HomeWalk(tier, strays, detours);
  }

  @Override
  public void clear() {
    result(blocking.clear());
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
  public long memoryUsed() {
    return tier.memoryUsed();
  }

  @Override
  public boolean startsEmpty() {
    return tier.startsEmpty();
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
