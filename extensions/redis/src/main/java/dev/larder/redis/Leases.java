package dev.larder.redis;

import dev.larder.internal.tier.Slot;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;

/**
 * The leases that this node holds on one cache's keys. They are renewed until they are released.
 */
@SuppressWarnings("FutureReturnValueIgnored") // a lease that is not renewed or released lapses
final class Leases {
  static final String CHANGE = "w";
  static final String LOAD = "l";

  private static final long SHORTEST_MILLIS = 1000;
  private static final int PER_RENEWAL = 512;

  private final Link link;
  private final Keyspace keyspace;
  private final String node = UUID.randomUUID() + "/";
  private final AtomicLong issued = new AtomicLong();
  private final Map<String, Held> held = new ConcurrentHashMap<>();

  /** Shorter than the timeout, so that a dead node's lease lapses before its waiters give up. */
  final long millis;

  /** A lease, the deadline that its entry had when it was taken, and when it was last renewed. */
  private record Held(String token, String address, long deadline, AtomicLong since) {}

  Leases(Link link, Keyspace keyspace) {
    this.link = link;
    this.keyspace = keyspace;
    millis = Math.max(SHORTEST_MILLIS, TimeUnit.NANOSECONDS.toMillis(link.timeoutNanos) * 3 / 4);
  }

  String newToken(String kind) {
    return kind + node + issued.incrementAndGet();
  }

  void taken(Slot slot, String token) {
    slot.lease = token;
    held.put(
        token, new Held(token, slot.address, slot.deadline, new AtomicLong(System.nanoTime())));
  }

  /** Whether a slot still has the deadline that it was leased with. */
  boolean keepsDeadline(Slot slot) {
    Held lease = slot.lease == null ? null : held.get(slot.lease);
    return lease != null && lease.deadline() == slot.deadline;
  }

  /** Notes that the server has ended a slot's lease. */
  void ended(Slot slot) {
    if (slot.lease != null) {
      held.remove(slot.lease);
      slot.lease = null;
    }
  }

  void release(Slot slot) {
    Held lease = slot.lease == null ? null : held.get(slot.lease);
    if (lease != null) {
      ended(slot);
      extend(List.of(lease), 0);
    }
  }

  void renew() {
    long now = System.nanoTime();
    long age = TimeUnit.MILLISECONDS.toNanos(millis) / 10;
    List<Held> due =
        held.values().stream().filter(lease -> now - lease.since().get() > age).toList();
    due.forEach(lease -> lease.since().set(now));
    for (int from = 0; from < due.size(); from += PER_RENEWAL) {
      extend(due.subList(from, Math.min(due.size(), from + PER_RENEWAL)), millis);
    }
  }

  private void extend(List<Held> leases, long by) {
    Link.Session session = link.sessionIfUp();
    if (session != null) {
      Script.RENEW.send(
          session.redis,
          leases.stream().map(lease -> keyspace.lease(lease.address())).toArray(byte[][]::new),
          Stream.concat(Stream.of(by), leases.stream().map(Held::token)).toArray());
    }
  }
}
