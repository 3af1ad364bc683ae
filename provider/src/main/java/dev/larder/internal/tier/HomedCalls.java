package dev.larder.internal.tier;

import static dev.larder.internal.tier.Chains.DONE;
import static dev.larder.internal.tier.Chains.each;
import static dev.larder.internal.tier.Chains.then;

import dev.larder.internal.tier.Place.Variety;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;

/** The calls of a {@link HomedTier} that may have to wait, made in one {@link Way}. */
final class HomedCalls implements AsyncTier {
  private final boolean shared;
  private final Way way;
  private final Records<?, ?> records;
  private final Aliases aliases;
  private final Strays strays;
  private final Function<Variety, CompletableFuture<?>> adoption;

  /** Spares all but the first key of a kind the trip to another thread. */
  private final Set<KeyChecks.Kind> vetted = ConcurrentHashMap.newKeySet();

  HomedCalls(
      boolean shared,
      Way way,
      Records<?, ?> records,
      Aliases aliases,
      Strays strays,
      Function<Variety, CompletableFuture<?>> adoption) {
    this.shared = shared;
    this.way = way;
    this.records = records;
    this.aliases = aliases;
    this.strays = strays;
    this.adoption = adoption;
  }

  private static boolean anyIsHashed(List<Slot> slots) {
    for (Slot slot : slots) {
      if (slot.place != null) {
        return true;
      }
    }
    return false;
  }

  private CompletableFuture<?> adoptStrays(List<Slot> slots) {
    Variety most = Variety.NONE;
    for (Slot slot : slots) {
      if (slot.place != null && slot.place.variety().compareTo(most) > 0) {
        most = slot.place.variety();
      }
    }
    return most == Variety.NONE ? DONE : adoption.apply(most);
  }

  @Override
  public CompletableFuture<?> read(List<Slot> slots) {
    return anyIsHashed(slots)
        ? then(
            adoptStrays(slots), () -> shared ? way.detours().read(slots) : way.calls().read(slots))
        : way.calls().read(slots);
  }

  @Override
  public CompletableFuture<?> lock(List<Slot> slots) {
    return anyIsHashed(slots)
        ? then(
            adoptStrays(slots), () -> shared ? way.detours().lock(slots) : way.calls().lock(slots))
        : way.calls().lock(slots);
  }

  @Override
  public CompletableFuture<?> reserve(List<Slot> slots) {
    return anyIsHashed(slots)
        ? then(
            adoptStrays(slots),
            () -> shared ? way.detours().reserve(slots) : way.calls().reserve(slots))
        : way.calls().reserve(slots);
  }

  @Override
  public CompletableFuture<?> write(List<Slot> slots) {
    if (!anyIsHashed(slots)) {
      return way.calls().write(slots);
    }
    boolean leased = slots.stream().anyMatch(slot -> slot.lease != null);
    return then(
        then(vet(slots), () -> leased ? DONE : adoptStrays(slots)),
        () -> shared ? writeShared(slots) : excludingAdoption(() -> way.calls().write(slots)));
  }

  private CompletableFuture<?> vet(List<Slot> slots) {
    List<Place> firsts = new ArrayList<>(0);
    for (Slot slot : slots) {
      if (slot.place != null && slot.record != null && KeyChecks.isFirst(slot.place, vetted)) {
        firsts.add(slot.place);
      }
    }
    return firsts.isEmpty() ? DONE : way.runAside(() -> firsts.forEach(records::vet));
  }

  /** Those that hold leases go before any that has to wait for one. */
  private CompletableFuture<?> writeShared(List<Slot> slots) {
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
    return then(
        then(
            each(leased, way.detours()::write),
            () -> direct.isEmpty() ? DONE : way.calls().write(direct)),
        () -> each(blind, way.detours()::write));
  }

  @Override
  public CompletableFuture<Boolean> touch(String address, long writtenAt, long deadline) {
    return aliases.latestOf(address) == null
        ? way.calls().touch(address, writtenAt, deadline)
        : way.detours().touch(address, writtenAt, deadline);
  }

  @Override
  public CompletableFuture<?> clear() {
    return shared ? way.calls().clear() : excludingAdoption(way.calls()::clear);
  }

  private CompletableFuture<?> excludingAdoption(Chains.Step change) {
    return way.runAside(() -> strays.excludeWhile(() -> Chains.result(change.start())));
  }
}
