package dev.larder.redis;

import dev.larder.internal.tier.Records;
import dev.larder.internal.tier.Slot;
import dev.larder.internal.tier.Tier;
import dev.larder.redis.link.Session;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The last changes that Redis has acknowledged, with what each replaced. Redis replicates and saves
 * after it answers, so the next master may still have that. Whenever a session ends, its changes
 * and those of earlier ones therefore become {@link Doubts}, which are dismissed wherever the
 * change has survived.
 */
final class RecentWrites {
  private static final int MOST = 50_000;
  private static final long MEMORY_NANOS = TimeUnit.SECONDS.toNanos(60);

  /** How far another node's clock may lag before a later write of its is taken for an older one. */
  private static final long SKEW_NANOS = TimeUnit.MILLISECONDS.toNanos(10);

  private final Tier.Owner owner;
  private final Supplier<Doubts> doubts;

  // Guarded by this.
  private final Deque<Write> writes = new ArrayDeque<>();

  /** Until when a clear counts as recent, if it deleted more than can be remembered. */
  private long largeClearUntil = System.nanoTime();

  private record Write(String address, long replaced, long version, long time, Session session) {}

  RecentWrites(Tier.Owner owner, Supplier<Doubts> doubts) {
    this.owner = owner;
    this.doubts = doubts;
  }

  /** Takes the record that was stored, or null for a deletion. */
  void add(String address, byte @Nullable [] record, long replaced, Session session) {
    long version = record != null ? Records.writtenAt(record) : owner.now();
    // A clock that stands still gives a record the version of the one that it replaces.
    long old = record != null && replaced == version ? Slot.NO_VERSION : replaced;
    Write write = new Write(address, old, version, System.nanoTime(), session);
    synchronized (this) {
      if (writes.size() == MOST) {
        writes.remove();
      }
      writes.add(write);
    }
    if (session.isOver()) {
      doubt(List.of(write));
    }
  }

  /** Hears that a clear has deleted so many entries, each of which has been added. */
  synchronized void cleared(long entries) {
    if (entries > MOST) {
      largeClearUntil = System.nanoTime() + MEMORY_NANOS;
    }
  }

  synchronized void forgetOld() {
    long now = System.nanoTime();
    while (!writes.isEmpty() && now - writes.element().time() > MEMORY_NANOS) {
      writes.remove();
    }
  }

  synchronized void sessionEnded() {
    if (largeClearUntil - System.nanoTime() > 0) {
      largeClearUntil = System.nanoTime();
      doubts.get().doubtWhole();
    }
    writes.stream()
        .filter(write -> write.session().isOver())
        .collect(Collectors.groupingBy(Write::address))
        .values()
        .forEach(this::doubt);
  }

  private void doubt(List<Write> ofOneKey) {
    Write last = ofOneKey.get(ofOneKey.size() - 1);
    Set<Long> replaced = ofOneKey.stream().map(Write::replaced).collect(Collectors.toSet());
    doubts
        .get()
        .unconfirmed(
            last.address(),
            Doubt.ofReplaced(replaced, last.session().address, last.version() - SKEW_NANOS));
  }
}
