package dev.larder.redis;

import static dev.larder.internal.tier.Chains.DONE;
import static dev.larder.internal.tier.Chains.repeat;
import static dev.larder.internal.tier.Chains.then;
import static dev.larder.internal.tier.Chains.thenAlways;

import dev.larder.internal.threads.Backoff;
import dev.larder.internal.tier.Slot;
import dev.larder.internal.tier.TierFailure;
import dev.larder.redis.link.Call;
import dev.larder.redis.link.Lane;
import dev.larder.redis.link.Replies;
import dev.larder.redis.link.Waiter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Takes leases, reading their entries in the same step, and waits for other nodes' leases. */
final class Acquisitions {
  /** How long a change polls before it claims the next turn, which costs the key some idle time. */
  private static final long QUEUE_AFTER_NANOS = TimeUnit.MILLISECONDS.toNanos(20);

  /** A load that has seen so many others fail or be beaten does without the lease. */
  private static final int MOST_HOLDERS = 2;

  private final Server server;
  private final Leases leases;
  private final Reads reads;
  private final Doubts doubts;

  /** What a slot has seen while it waits. */
  private record Wait(String holder, String note, int holders) implements Slot.Waiting {}

  Acquisitions(Server server, Leases leases, Reads reads, Doubts doubts) {
    this.doubts = doubts;
    this.server = server;
    this.leases = leases;
    this.reads = reads;
  }

  /** Never waits for another node. */
  CompletableFuture<?> reserve(Waiter waiter, List<Slot> slots) {
    return acquire(waiter, slots, Leases.LOAD, Lane.WRITE)
        .thenRun(() -> slots.forEach(Acquisitions::giveUpAfterTooManyHolders));
  }

  private static void giveUpAfterTooManyHolders(Slot slot) {
    if (slot.waiting instanceof Wait wait && wait.holders() > MOST_HOLDERS) {
      slot.waiting = null;
      slot.busy = false;
    }
  }

  /**
   * Keys are held only in the order of their addresses, so two batches cannot wait for each other.
   */
  CompletableFuture<?> lock(Waiter waiter, List<Slot> slots) {
    List<Slot> left = new ArrayList<>(slots);
    left.sort(Comparator.comparing(slot -> slot.address));
    return repeat(
        () -> {
          left.forEach(slot -> slot.waiting = null);
          return then(
                  acquire(waiter, left, Leases.CHANGE, Lane.NEEDED_WRITE),
                  () -> awaitFirstBusy(waiter, left))
              .thenApply(done -> !left.isEmpty());
        });
  }

  /** Leaves in the list those that come after it, without their leases. */
  private CompletableFuture<?> awaitFirstBusy(Waiter waiter, List<Slot> left) {
    int held = 0;
    while (held < left.size() && !left.get(held).busy) {
      held++;
    }
    left.subList(0, held).clear();
    left.forEach(leases::release);
    return left.isEmpty() ? DONE : await(waiter, left.remove(0));
  }

  /** A lease lapses unless it is renewed, so whoever still holds one is alive. */
  private CompletableFuture<?> await(Waiter waiter, Slot slot) {
    Backoff backoff = new Backoff();
    return repeat(
        () -> {
          if (slot.waited + backoff.elapsed() > server.link.patienceNanos()) {
            throw new TierFailure(
                "Another node has held a key of the cache '%s' for more than %d seconds"
                    .formatted(
                        server.cache, TimeUnit.NANOSECONDS.toSeconds(server.link.patienceNanos())));
          }
          return then(waiter.pause(backoff), () -> poll(waiter, slot, backoff))
              .thenApply(done -> slot.busy);
        });
  }

  private CompletableFuture<?> poll(Waiter waiter, Slot slot, Backoff backoff) {
    if (backoff.elapsed() < QUEUE_AFTER_NANOS) {
      slot.waiting = null;
    }
    return acquire(waiter, List.of(slot), Leases.CHANGE, Lane.NEEDED_WRITE);
  }

  private CompletableFuture<?> acquire(Waiter waiter, List<Slot> slots, String kind, Lane lane) {
    if (slots.isEmpty()) {
      return DONE;
    }
    int share = Reads.shareOf(slots.size());
    List<Slot> large = new ArrayList<>();
    List<Call> calls = slots.stream().map(slot -> call(slot, kind, share, large)).toList();
    return thenAlways(() -> server.link.run(waiter, lane, calls), () -> readLarge(waiter, large));
  }

  /** The deadlines stay those that the leases were taken with. */
  private CompletableFuture<?> readLarge(Waiter waiter, List<Slot> large) {
    if (large.isEmpty()) {
      return DONE;
    }
    long[] deadlines = large.stream().mapToLong(slot -> slot.deadline).toArray();
    return reads
        .readLarge(waiter, large)
        .thenRun(
            () ->
                IntStream.range(0, large.size())
                    .forEach(at -> large.get(at).deadline = deadlines[at]));
  }

  private Call call(Slot slot, String kind, int share, List<Slot> large) {
    Keyspace keyspace = server.keys();
    List<byte[]> keys =
        List.of(
            keyspace.entry(slot.address),
            keyspace.lease(slot.address),
            keyspace.note(slot.address));
    String token = leases.newToken(kind);
    AtomicLong asked = new AtomicLong();
    AtomicLong millis = new AtomicLong();
    slot.busy = false;
    slot.absent = false;
    // One can arise after the caller has settled those that there were, as it waits for a master.
    var doubt = new AtomicReference<@Nullable Doubt>();
    return new Call(
        keys.get(0),
        share,
        session -> {
          asked.set(server.owner.now());
          millis.set(leases.millis());
          doubt.set(doubts.about(slot.address));
          slot.copyable = server.link.isTracked(session);
          long deadline = session.deadline();
          return List.of(
              slot.waiting instanceof Wait wait
                  ? Script.ACQUIRE.with(keys, deadline, token, millis.get(), share, wait.note())
                  : Script.ACQUIRE.with(keys, deadline, token, millis.get(), share));
        },
        (session, replies) -> {
          List<Object> reply = replies.get(0);
          server.requireInTime(reply);
          boolean present = reply.size() > 3;
          byte[] record = Replies.bytes(reply, 4);
          slot.record =
              record.length > 0 && !Doubt.condemns(doubt.get(), record, session) ? record : null;
          slot.deadline =
              present ? Server.deadlineOf(Replies.number(reply.get(3)), asked.get()) : Slot.NEVER;
          if (present && record.length == 0) {
            large.add(slot);
          }
          settle(slot, reply);
          if (!slot.busy) {
            leases.taken(slot, token, keys.get(1), millis.get(), session);
          }
        });
  }

  private static void settle(Slot slot, List<Object> reply) {
    int status = Script.statusOf(reply);
    slot.busy = status != Script.DONE;
    slot.absent = status == Script.ABSENT;
    String holder = Replies.text(reply.get(1));
    int holders = 1;
    if (slot.waiting instanceof Wait before) {
      holders = before.holders() + (before.holder().equals(holder) ? 0 : 1);
    }
    slot.waiting =
        status == Script.REFUSED ? new Wait(holder, Replies.text(reply.get(2)), holders) : null;
  }
}
