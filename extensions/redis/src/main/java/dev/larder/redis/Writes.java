package dev.larder.redis;

import static dev.larder.internal.tier.Chains.DONE;
import static dev.larder.internal.tier.Chains.each;
import static dev.larder.internal.tier.Chains.then;
import static dev.larder.internal.tier.Chains.withCleanup;
import static java.util.Objects.requireNonNullElse;

import dev.larder.internal.tier.Records;
import dev.larder.internal.tier.Slot;
import dev.larder.redis.link.Call;
import dev.larder.redis.link.Command;
import dev.larder.redis.link.Lane;
import dev.larder.redis.link.Replies;
import dev.larder.redis.link.Session;
import dev.larder.redis.link.Waiter;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** Stores and deletes records, and moves their deadlines. */
final class Writes {
  private static final byte[] NO_RECORD = {};

  private final Server server;
  private final Leases leases;
  private final Acquisitions acquisitions;
  private final OwnWrites ownWrites;

  Writes(Server server, Leases leases, Acquisitions acquisitions, OwnWrites ownWrites) {
    this.server = server;
    this.leases = leases;
    this.acquisitions = acquisitions;
    this.ownWrites = ownWrites;
  }

  /** A loaded value can be left unstored. */
  static Lane laneOf(List<Slot> slots) {
    for (Slot slot : slots) {
      if (!Leases.isOfLoad(slot)) {
        return Lane.NEEDED_WRITE;
      }
    }
    return Lane.WRITE;
  }

  /** A slot with no lease that meets another node's takes its turn for one. */
  CompletableFuture<?> write(Waiter waiter, List<Slot> slots) {
    return then(
        send(waiter, slots), () -> each(slots, slot -> slot.busy ? inTurn(waiter, slot) : DONE));
  }

  private CompletableFuture<?> inTurn(Waiter waiter, Slot slot) {
    Slot turn = new Slot(slot.address);
    turn.waited = slot.waited;
    return withCleanup(
        () ->
            then(
                acquisitions.lock(waiter, List.of(turn)),
                () -> {
                  slot.lease = turn.lease;
                  slot.version =
                      turn.record == null ? Slot.NO_VERSION : Records.versionOf(turn.record);
                  return send(waiter, List.of(slot));
                }),
        () -> {
          leases.release(turn);
          slot.absent = false;
          slot.lease = null;
        });
  }

  private CompletableFuture<?> send(Waiter waiter, List<Slot> slots) {
    return withCleanup(
        () -> server.link.run(waiter, laneOf(slots), slots.stream().map(this::call).toList()),
        () ->
            slots.stream()
                .filter(slot -> !slot.written)
                .forEach(slot -> ownWrites.cancel(slot.address)));
  }

  private Call call(Slot slot) {
    List<byte[]> keys =
        List.of(server.keys().entry(slot.address), server.keys().lease(slot.address));
    byte[] record = slot.record;
    slot.busy = false;
    return new Call(
        keys.get(0),
        record == null ? 0 : record.length,
        session -> {
          slot.copyable = server.link.isTracked(session);
          if (record != null && slot.copyable) {
            ownWrites.expect(slot.address, Records.writtenAt(record));
          }
          return List.of(command(slot, record, keys, session.deadline()));
        },
        (session, replies) -> settle(slot, session, replies.get(0)));
  }

  private Command command(Slot slot, byte @Nullable [] record, List<byte[]> keys, long deadline) {
    long millis = record == null ? -1 : server.millisUntil(slot.deadline);
    if (record != null && slot.lease == null && millis >= 0) {
      return millis == 0
          ? Script.PUT.with(keys, deadline, record)
          : Script.PUT.with(keys, deadline, record, "PX", millis);
    }
    return Script.WRITE.with(
        keys,
        deadline,
        leases.tokenOf(slot),
        millis,
        leases.keepsDeadline(slot) ? 1 : 0,
        Script.version(slot.version),
        requireNonNullElse(record, NO_RECORD));
  }

  private void settle(Slot slot, Session session, List<Object> reply) {
    server.requireInTime(reply);
    int outcome = Script.statusOf(reply);
    boolean load = Leases.isOfLoad(slot);
    if (leases.isOutlived(slot)) {
      leases.release(slot);
    }
    leases.ended(slot);
    slot.written = outcome == Script.DONE || outcome == Script.ABSENT;
    slot.absent = outcome == Script.ABSENT;
    slot.busy = outcome == Script.BUSY;
    if (outcome == Script.REFUSED && !load) {
      throw server.notMade("its lease on the key was lost");
    }
    long replaced = Script.versionOf(Replies.bytes(reply, 1));
    if (slot.written && (!load || replaced != Slot.NO_VERSION)) {
      server.recentWrites.add(slot.address, slot.record, replaced, session);
    }
  }

  CompletableFuture<Boolean> touch(Waiter waiter, String address, long writtenAt, long deadline) {
    byte[] key = server.keys().entry(address);
    AtomicBoolean touched = new AtomicBoolean();
    Call call =
        new Call(
            key,
            0,
            session -> {
              if (server.link.isTracked(session)) {
                ownWrites.expect(address, writtenAt);
              }
              long millis = deadline <= server.owner.now() ? -1 : server.millisUntil(deadline);
              return List.of(Script.TOUCH.with(List.of(key), Script.version(writtenAt), millis));
            },
            (session, replies) -> touched.set(Script.statusOf(replies.get(0)) == Script.DONE));
    return withCleanup(
            () -> server.link.run(waiter, Lane.WRITE, List.of(call)),
            () -> {
              if (!touched.get()) {
                ownWrites.cancel(address);
              }
            })
        .thenApply(done -> touched.get());
  }
}
