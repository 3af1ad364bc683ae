package dev.larder.hibernate;

import static java.util.Objects.requireNonNullElse;

import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;
import javax.cache.CacheException;
import javax.cache.processor.MutableEntry;
import org.jspecify.annotations.Nullable;

/**
 * Changes a region's entries, each in one atomic step on its key.
 *
 * <p>Any entry may be evicted, a lock too. So a change stamps its key's stripe before it releases
 * the key, and where there is no entry the stripe's mark stands in for the key's. An earlier load
 * then either stores before the release, which undoes that, or finds the stamp.
 */
final class Entries {
  private final BaseRegion region;
  private final Ledger ledger;
  private final Timing timing;

  Entries(BaseRegion region) {
    this.region = region;
    ledger = region.ledger;
    timing = region.timing;
  }

  /** Returns null also for a value that this node cannot read, as in a rolling deploy. */
  static @Nullable Object valueIn(MutableEntry<Object, Object> entry) {
    try {
      return entry.exists() ? entry.getValue() : null;
    } catch (CacheException unreadable) {
      return null;
    }
  }

  /** Replaces an entry, or none, by another or none. Returns whether it now has this state. */
  private boolean change(
      Key key, @Nullable Entry offered, Function<@Nullable Entry, @Nullable Entry> step) {
    return region.cache.invoke(
        key,
        (slot, none) -> {
          Entry old = valueIn(slot) instanceof Entry entry ? entry : null;
          Entry next = step.apply(old);
          if (isSame(next, old)) {
            return false;
          } else if (next == null) {
            slot.remove();
            return false;
          }
          slot.setValue(next);
          return offered != null && next.state() != null;
        });
  }

  @SuppressWarnings("ReferenceEquality") // a step returns what it was given to leave it alone
  private static boolean isSame(@Nullable Entry one, @Nullable Entry other) {
    return one == other;
  }

  /**
   * Stores state that was read from the database, unless the key has changed since.
   *
   * @param yields says whether the state that is there gives way
   */
  boolean offer(Key key, Entry offered, Predicate<Entry> yields) {
    return tryToStore(
        key,
        offered,
        old -> {
          if (isLockedHere(key)) {
            return old;
          }
          Entry known = old != null ? old : Entry.empty(stripeOf(key), Entry.NOBODY);
          // An empty entry spares the next load the changes of the stripe's other keys.
          return timing.admits(known.mark(), offered.since())
                  && (known.state() == null || yields.test(known))
              ? offered.under(known.mark())
              : known;
        });
  }

  /** Stores a new row's state as a load would. Whatever state was there is of an older row. */
  boolean insert(Key key, Entry offered) {
    if (offer(key, offered, any -> true)) {
      return true;
    }
    Entry left = region.find(key);
    if (left != null && left.state() != null) {
      guardOf(key).release(Entry.NOBODY);
    }
    return false;
  }

  private boolean tryToStore(
      Key key, Entry offered, Function<@Nullable Entry, @Nullable Entry> step) {
    try {
      return region.isCurrent(offered) && change(key, offered, step);
    } catch (CacheException failure) {
      region.noteUncached(failure);
      return false;
    }
  }

  private Mark stripeOf(Key key) {
    return ledger.stripes().read(key.stripe());
  }

  private boolean isLockedHere(Key key) {
    Mark locks = ledger.lockedHere().get(key);
    return locks != null && locks.isLockedAt(timing.clock().now());
  }

  KeyGuard guardOf(Key key) {
    return new KeyGuard(this, key);
  }

  /** The guard of one key. */
  record KeyGuard(Entries entries, Key key) implements Guard {
    @Override
    public String cacheName() {
      return entries.region.cacheName();
    }

    @Override
    public void lock(long token) {
      entries.lock(key, token);
    }

    @Override
    public void release(long token) {
      entries.release(key, token, null);
    }
  }

  private void lock(Key key, long token) {
    ledger
        .lockedHere()
        .compute(key, (same, locks) -> timing.locked(requireNonNullElse(locks, Mark.NONE), token));
    try {
      change(
          key,
          null,
          old -> {
            Mark mark = old == null ? Mark.NONE : old.mark();
            boolean alone = !mark.without(token).isLockedAt(timing.clock().now());
            return Entry.empty(timing.locked(mark, token), alone ? token : Entry.NOBODY);
          });
    } catch (CacheException failure) {
      // A disk that fails serves the entry no more, and no other node has to be told.
      if (ledger.shared() || !BaseRegion.isOfTier(failure)) {
        throw failure;
      }
    }
  }

  /** Ends a change. Stores its state, and says so, if no other change has met it. */
  boolean release(Key key, long token, @Nullable Entry written) {
    try {
      if (written != null && region.isCurrent(written)) {
        try {
          return stampAndRelease(key, token, written);
        } catch (CacheException failure) {
          region.noteUncached(failure);
        }
      }
      region.arrears.settle(List.of(key, token), () -> stampAndRelease(key, token, null));
      return false;
    } finally {
      ledger.lockedHere().computeIfPresent(key, (same, locks) -> lockedOrNull(locks, token));
    }
  }

  private @Nullable Mark lockedOrNull(Mark mark, long token) {
    Mark left = timing.released(mark, token);
    return left.locks().isEmpty() ? null : left;
  }

  private boolean stampAndRelease(Key key, long token, @Nullable Entry written) {
    ledger.stripes().update(key.stripe(), mark -> mark.changed(timing.clock()));
    return change(
        key,
        written,
        old -> {
          if (old == null) {
            return null;
          } else if (written != null && old.soleLocker() == token) {
            return written.under(timing.released(old.mark(), token));
          }
          Mark left = lockedOrNull(old.mark(), token);
          return left == null ? null : Entry.empty(left, Entry.NOBODY);
        });
  }
}
