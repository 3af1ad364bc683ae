package dev.larder.redis;

import dev.larder.internal.tier.Slot;
import dev.larder.redis.link.Command;
import dev.larder.redis.link.Post;
import dev.larder.redis.link.Session;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The leases that this node holds on one cache's keys. They are renewed until they are released.
 */
@SuppressWarnings("FutureReturnValueIgnored") // a lease that is not renewed or released lapses
final class Leases {
  static final String CHANGE = "w";
  static final String LOAD = "l";

  private static final long SHORTEST_MILLIS = 1000;
  private static final long LONGEST_MILLIS = 15_000;
  private static final int PER_RENEWAL = 512;

  /** Leases last at least a millisecond for each so many, or renewals would fill the server. */
  private static final int LEASES_PER_MILLI = 10;

  private final Server server;
  private final String node = UUID.randomUUID() + "/";
  private final AtomicLong issued = new AtomicLong();
  private final Map<String, Held> held = new ConcurrentHashMap<>();

  /** Short enough that a dead node's lease lapses well before its waiters give up. */
  private final long usualMillis;

  /** A lease, the deadline that its entry had when it was taken, and when to renew it. */
  private static final class Held {
    final String token;
    final byte[] key;
    final long deadline;
    final Session session;
    volatile long due;
    volatile boolean renewing;

    Held(String token, byte[] key, long deadline, Session session) {
      this.session = session;
      this.token = token;
      this.key = key;
      this.deadline = deadline;
    }
  }

  Leases(Server server) {
    this.server = server;
    long share = TimeUnit.NANOSECONDS.toMillis(server.link.timeoutNanos()) * 3 / 4;
    usualMillis = Math.max(SHORTEST_MILLIS, Math.min(LONGEST_MILLIS, share));
  }

  /** Returns how long a lease is to last that is taken or renewed now. */
  long millis() {
    return Math.max(usualMillis, Math.min(LONGEST_MILLIS, held.size() / LEASES_PER_MILLI));
  }

  /** Returns how soon to renew a lease that lasts so long. */
  private long nanosUntilDue(long millis) {
    return TimeUnit.MILLISECONDS.toNanos(usualMillis / 10 + (millis - usualMillis) / 3);
  }

  String newToken(String kind) {
    return kind + node + issued.incrementAndGet();
  }

  static boolean isOfLoad(Slot slot) {
    return slot.lease != null && slot.lease.startsWith(LOAD);
  }

  void taken(Slot slot, String token, byte[] key, long millis, Session session) {
    slot.lease = token;
    Held lease = new Held(token, key, slot.deadline, session);
    lease.due = System.nanoTime() + nanosUntilDue(millis);
    held.put(token, lease);
  }

  /**
   * Whether it is a load's lease, and has outlived its session. The next master may have the lease,
   * and not the write that has revoked it.
   */
  boolean isOutlived(Slot slot) {
    Held lease = isOfLoad(slot) ? held.get(slot.lease) : null;
    return lease != null && lease.session.isOver();
  }

  /**
   * Returns what to write with: nothing without a lease, and no valid token for an outlived one.
   */
  String tokenOf(Slot slot) {
    return slot.lease == null ? "" : isOutlived(slot) ? LOAD : slot.lease;
  }

  /** Whether a slot still has the deadline that it was leased with. */
  boolean keepsDeadline(Slot slot) {
    Held lease = slot.lease == null ? null : held.get(slot.lease);
    return lease != null && lease.deadline == slot.deadline;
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
    if (lease == null) {
      return;
    }
    ended(slot);
    if (!slot.absent) {
      end(lease);
      return;
    }
    List<byte[]> keys = List.of(lease.key, server.keys().note(slot.address));
    server
        .link
        .post(Post.RELEASE, lease.key, 1, Script.FOUND_NOTHING.with(keys, lease.token))
        .thenAccept(
            run -> {
              if (!run) {
                end(lease);
              }
            });
  }

  private void end(Held lease) {
    post(Post.RELEASE, List.of(lease), 0);
  }

  /** No lease has two renewals under way, so a slow server gets no pile of them. */
  void renew() {
    long now = System.nanoTime();
    long millis = millis();
    Map<Integer, List<Held>> bySlot =
        held.values().stream()
            .filter(lease -> !lease.renewing && now - lease.due > 0)
            .collect(Collectors.groupingBy(lease -> server.link.slotOf(lease.key)));
    for (List<Held> due : bySlot.values()) {
      due.forEach(lease -> lease.renewing = true);
      for (int from = 0; from < due.size(); from += PER_RENEWAL) {
        extend(due.subList(from, Math.min(due.size(), from + PER_RENEWAL)), millis);
      }
    }
  }

  /** While a slot moves, its leases may be on two nodes, and can only be named one at a time. */
  private void extend(List<Held> leases, long millis) {
    long nextDue = System.nanoTime() + nanosUntilDue(millis);
    post(Post.RENEWAL, leases, millis)
        .whenComplete(
            (run, failure) -> {
              boolean renewed = failure == null && run;
              if (!renewed && leases.size() > 1 && server.link.isCluster()) {
                leases.forEach(lease -> extend(List.of(lease), millis));
                return;
              }
              for (Held lease : leases) {
                if (renewed) {
                  lease.due = nextDue;
                }
                lease.renewing = false;
              }
            });
  }

  private CompletableFuture<Boolean> post(Post kind, List<Held> leases, long millis) {
    Command renewal =
        Script.RENEW.with(
            leases.stream().map(lease -> lease.key).toList(),
            Stream.concat(Stream.of(millis), leases.stream().map(lease -> lease.token)).toArray());
    return server.link.post(kind, leases.get(0).key, leases.size(), renewal);
  }
}
