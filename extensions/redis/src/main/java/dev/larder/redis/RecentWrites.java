package dev.larder.redis;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.tier.Records;
import dev.larder.internal.tier.Slot;
import dev.larder.internal.tier.Tier;
import dev.larder.redis.link.Session;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;

/**
 * The last writes that Redis has acknowledged, with what each replaced. Redis replicates and saves
 * after it answers, so the next master may still have that. When a session ends, its writes
 * therefore become {@link Doubts}, which are dismissed wherever the write has survived.
 */
final class RecentWrites {
  private static final int MOST = 50_000;
  private static final long MEMORY_NANOS = TimeUnit.SECONDS.toNanos(60);

  /** How far another node's clock may lag before a later write of its is taken for an older one. */
  private static final long SKEW_NANOS = TimeUnit.MILLISECONDS.toNanos(10);

  private final Tier.Owner owner;
  private final Doubts doubts;

  /** The oldest first. Guarded by this. */
  private final Deque<Write> writes = new ArrayDeque<>();

  private record Write(String address, long replaced, long version, long time, Session session) {}

  RecentWrites(Tier.Owner owner, Doubts doubts) {
    this.owner = owner;
    this.doubts = doubts;
  }

  void add(Slot slot, long replaced, Session session) {
    long version = slot.record != null ? Records.writtenAt(slot.record) : owner.now();
    // A clock that stands still gives a record the version of the one that it replaces.
    long old = replaced == version ? Slot.NO_VERSION : replaced;
    Write write = new Write(slot.address, old, version, System.nanoTime(), session);
    synchronized (this) {
      if (writes.size() == MOST) {
        writes.remove();
      }
      writes.add(write);
    }
    if (session.isOver()) {
      ended(session);
    }
  }

  synchronized void forgetOld() {
    long now = System.nanoTime();
    while (!writes.isEmpty() && now - writes.element().time() > MEMORY_NANOS) {
      writes.remove();
    }
  }

  synchronized void ended(Session session) {
    Map<String, Set<Long>> replaced = new HashMap<>();
    Map<String, Long> last = new HashMap<>();
    for (Write write : writes) {
      if (write.session() == session) {
        replaced.computeIfAbsent(write.address(), any -> new HashSet<>()).add(write.replaced());
        last.put(write.address(), write.version());
      }
    }
    writes.removeIf(write -> write.session() == session);
    last.forEach(
        (address, version) ->
            doubts.unconfirmed(
                address,
                Doubt.ofReplaced(
                    requireNonNull(replaced.get(address)), session.address, version - SKEW_NANOS)));
  }
}
