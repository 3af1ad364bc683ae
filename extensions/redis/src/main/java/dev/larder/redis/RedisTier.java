package dev.larder.redis;

import static java.util.Objects.requireNonNullElse;

import dev.larder.internal.threads.Backoff;
import dev.larder.internal.tier.Records;
import dev.larder.internal.tier.Slot;
import dev.larder.internal.tier.Tier;
import dev.larder.jcache.LarderConfiguration;
import io.lettuce.core.KeyScanCursor;
import io.lettuce.core.ScanArgs;
import io.lettuce.core.ScanCursor;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import javax.cache.CacheException;

/** A tier that several nodes share. Redis keeps the deadlines, and tells each node what changes. */
final class RedisTier implements Tier {
  private static final long NANOS_PER_MILLI = TimeUnit.MILLISECONDS.toNanos(1);
  private static final int KEYS_PER_SCAN = 1000;
  private static final int RECORDS_PER_READ = 64;
  private static final byte[] NO_RECORD = {};

  private final String cache;
  private final Tier.Owner owner;
  private final Keyspace keyspace;
  private final OwnWrites ownWrites;
  private final Link link;
  private final Leases leases;

  RedisTier(String cache, LarderConfiguration<?, ?> configuration, Tier.Owner owner) {
    this.cache = cache;
    this.owner = owner;
    keyspace = new Keyspace(configuration.getRedisPrefix(), cache);
    ownWrites = new OwnWrites(keyspace, owner);
    link =
        new Link(
            cache,
            configuration.getRedisUri().orElseThrow(),
            configuration.getRedisTimeout(),
            keyspace.entries,
            new Ear());
    leases = new Leases(link, keyspace);
    link.start();
  }

  private final class Ear implements Link.Listener {
    @Override
    public void changed(byte[] key) {
      ownWrites.heard(key, link.sessionIfUp());
    }

    @Override
    public void lostTrack() {
      ownWrites.lostTrack();
    }

    @Override
    public void tick() {
      leases.renew();
    }
  }

  @Override
  public boolean isShared() {
    return true;
  }

  @Override
  public void read(List<Slot> slots) {
    long asked = owner.now();
    Pipelining.run(
        link,
        slots,
        (session, slot) -> Script.READ.send(session.redis, keyspace.both(slot.address)),
        (slot, reply) -> fill(slot, reply, asked));
  }

  /** The time left is counted from before the question, so that no near copy outlives the entry. */
  private static void fill(Slot slot, List<Object> reply, long asked) {
    boolean present = reply.size() > 1;
    long millis = present ? (Long) reply.get(1) : -1;
    slot.record = present ? (byte[]) reply.get(2) : null;
    slot.deadline =
        millis < 0 || millis > (Slot.NEVER - asked) / NANOS_PER_MILLI
            ? Slot.NEVER
            : asked + (millis - 1) * NANOS_PER_MILLI;
  }

  @Override
  public void reserve(List<Slot> slots) {
    acquire(slots, Leases.LOAD);
  }

  private void acquire(List<Slot> slots, String kind) {
    long asked = owner.now();
    String token = leases.newToken(kind);
    Pipelining.run(
        link,
        IntStream.range(0, slots.size()).boxed().toList(),
        (session, at) ->
            Script.ACQUIRE.send(
                session.redis,
                keyspace.both(slots.get(at).address),
                token + "-" + at,
                leases.millis),
        (at, reply) -> {
          Slot slot = slots.get(at);
          fill(slot, reply, asked);
          slot.busy = Script.statusOf(reply) == 0;
          if (!slot.busy) {
            leases.taken(slot, token + "-" + at);
          }
        });
  }

  /**
   * Keys are held only in the order of their addresses, so two batches cannot wait for each other.
   */
  @Override
  public void lock(List<Slot> slots) {
    List<Slot> left = slots.stream().sorted(Comparator.comparing(slot -> slot.address)).toList();
    for (Backoff backoff = new Backoff(); !left.isEmpty(); ) {
      acquire(left, Leases.CHANGE);
      left = left.stream().dropWhile(slot -> !slot.busy).toList();
      left.forEach(leases::release);
      if (!left.isEmpty()) {
        while (left.get(0).busy) {
          pause(backoff, left.get(0));
          acquire(left.subList(0, 1), Leases.CHANGE);
        }
        left = left.subList(1, left.size());
      }
    }
  }

  private void pause(Backoff backoff, Slot slot) {
    if (slot.waited + backoff.elapsed() > link.timeoutNanos) {
      throw new CacheException(
          "Another node has held a key of the cache '" + cache + "' for longer than redis-timeout");
    }
    backoff.pause();
  }

  @Override
  public void release(Slot slot) {
    leases.release(slot);
  }

  @Override
  public void write(List<Slot> slots) {
    Backoff backoff = new Backoff();
    for (List<Slot> left = slots; ; pause(backoff, left.get(0))) {
      try {
        Pipelining.run(link, left, this::sendWrite, this::settle);
      } finally {
        left.stream().filter(slot -> !slot.written).forEach(slot -> ownWrites.cancel(slot.address));
      }
      left = left.stream().filter(slot -> slot.busy).toList();
      if (left.isEmpty()) {
        return;
      }
    }
  }

  private CompletionStage<List<Object>> sendWrite(Link.Session session, Slot slot) {
    byte[] record = slot.record;
    if (record != null) {
      ownWrites.expect(slot.address, Records.writtenAt(record));
    }
    return Script.WRITE.send(
        session.redis,
        keyspace.both(slot.address),
        requireNonNullElse(slot.lease, ""),
        session.serverMillis() + link.timeoutNanos / NANOS_PER_MILLI,
        record == null ? -1 : millisUntil(slot.deadline),
        leases.keepsDeadline(slot) ? 1 : 0,
        requireNonNullElse(record, NO_RECORD));
  }

  /** Rounds up, so that the entry is not gone before its near copy. Zero is for ever. */
  private long millisUntil(long deadline) {
    return deadline == Slot.NEVER ? 0 : Math.max(0, deadline - owner.now()) / NANOS_PER_MILLI + 1;
  }

  private void settle(Slot slot, List<Object> reply) {
    int outcome = Script.statusOf(reply);
    String lease = slot.lease;
    leases.ended(slot);
    slot.written = outcome == Script.WRITTEN;
    slot.busy = outcome == Script.BUSY;
    if (outcome == Script.REFUSED && (lease == null || lease.startsWith(Leases.CHANGE))) {
      throw new CacheException(
          "A change to the cache '%s' was not made: %s"
              .formatted(
                  cache,
                  lease == null ? "it reached Redis too late" : "its lease on the key was lost"));
    }
  }

  @Override
  public boolean touch(String address, long writtenAt, long deadline) {
    Link.Session session = link.session();
    byte[] version = ownWrites.expect(address, writtenAt);
    long millis = deadline <= owner.now() ? -1 : millisUntil(deadline);
    boolean touched = false;
    try {
      touched =
          Script.statusOf(
                  session.await(
                      Script.TOUCH.send(session.redis, keyspace.both(address), version, millis),
                      System.nanoTime()))
              == 1;
      return touched;
    } finally {
      if (!touched) {
        ownWrites.cancel(address);
      }
    }
  }

  @Override
  public Iterator<Slot> scan() {
    Iterator<List<String>> pages = pages(keyspace.entries);
    return new Iterator<>() {
      /** SCAN may return a key twice. */
      private final Set<String> met = new HashSet<>();

      private final Queue<String> unread = new ArrayDeque<>();
      private final Queue<Slot> ready = new ArrayDeque<>();

      @Override
      public boolean hasNext() {
        while (ready.isEmpty() && unread.isEmpty() && pages.hasNext()) {
          pages.next().stream().filter(met::add).forEach(unread::add);
        }
        if (ready.isEmpty() && !unread.isEmpty()) {
          List<Slot> slots = unread.stream().limit(RECORDS_PER_READ).map(Slot::new).toList();
          read(slots);
          slots.forEach(slot -> unread.remove());
          ready.addAll(slots);
        }
        return !ready.isEmpty();
      }

      @Override
      public Slot next() {
        if (!hasNext()) {
          throw new NoSuchElementException();
        }
        return ready.remove();
      }
    };
  }

  /** Returns the addresses of the keys with a prefix, a SCAN at a time. */
  private Iterator<List<String>> pages(String prefix) {
    ScanArgs matching = new ScanArgs().match(Keyspace.patternFor(prefix)).limit(KEYS_PER_SCAN);
    return new Iterator<>() {
      private ScanCursor cursor = ScanCursor.INITIAL;

      @Override
      public boolean hasNext() {
        return !cursor.isFinished();
      }

      @Override
      public List<String> next() {
        Link.Session session = link.session();
        KeyScanCursor<byte[]> page =
            session.await(session.redis.scan(cursor, matching), System.nanoTime());
        cursor = page;
        return page.getKeys().stream().map(keyspace::addressOf).toList();
      }
    };
  }

  @Override
  public void revokeLoads() {
    runOnAll(keyspace.leases, Script.REVOKE_LOAD);
  }

  /** Leases go first: one that commits meanwhile then leaves an entry for the second pass. */
  @Override
  public void clear() {
    runOnAll(keyspace.leases, Script.CLEAR);
    runOnAll(keyspace.entries, Script.CLEAR);
  }

  private void runOnAll(String prefix, Script script) {
    pages(prefix)
        .forEachRemaining(
            page ->
                Pipelining.run(
                    link,
                    page,
                    (session, address) -> script.send(session.redis, keyspace.both(address)),
                    (address, reply) -> {}));
  }

  @Override
  public boolean isUp() {
    return link.sessionIfUp() != null;
  }

  @Override
  public void close(boolean destroy) {
    try {
      if (destroy) {
        clear();
      }
    } finally {
      link.close();
    }
  }
}
