package dev.larder.redis;

import static dev.larder.internal.tier.Chains.then;
import static dev.larder.internal.tier.Chains.thenAlways;

import dev.larder.internal.tier.Slot;
import dev.larder.redis.link.CacheLink;
import dev.larder.redis.link.Call;
import dev.larder.redis.link.Command;
import dev.larder.redis.link.Lane;
import dev.larder.redis.link.Replies;
import dev.larder.redis.link.Waiter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Reads records, with plain commands, which a server runs even while it has paused writes and
 * scripts. If an entry changes between its two commands, its invalidation follows.
 */
final class Reads {
  private static final long GONE = -2;

  private final Server server;
  private final Doubts doubts;

  Reads(Server server, Doubts doubts) {
    this.server = server;
    this.doubts = doubts;
  }

  /** Returns how much of each record may come back, so that a batch of so many stays in bounds. */
  static int shareOf(int records) {
    return records == 1
        ? Integer.MAX_VALUE
        : CacheLink.BATCH_BYTES / Math.min(records, CacheLink.BATCH_CALLS);
  }

  /** Leaves out what is in doubt. Records beyond their share of a batch are read afterwards. */
  CompletableFuture<?> read(Waiter waiter, List<Slot> slots) {
    if (slots.size() <= 1) {
      return readWhole(waiter, slots, Map.of());
    }
    int share = shareOf(slots.size());
    List<Slot> large = new ArrayList<>();
    List<Call> calls =
        slots.stream()
            .map(slot -> call(slot, share, key -> new Command("GETRANGE", key, 0, share), large))
            .toList();
    return thenAlways(
        () -> server.link.run(waiter, Lane.READ, calls), () -> readLarge(waiter, large));
  }

  /** Asks for the sizes first. Where the server will not say, each record has a batch to itself. */
  CompletableFuture<?> readLarge(Waiter waiter, List<Slot> slots) {
    if (slots.size() <= 1) {
      return readWhole(waiter, slots, Map.of());
    }
    Map<Slot, Integer> sizes = new HashMap<>();
    List<Call> calls = slots.stream().map(slot -> measure(slot, sizes)).toList();
    // A failure has been logged. If it is an outage or a closed cache, the reads meet it too.
    return then(
        server.link.run(waiter, Lane.READ, calls).handle((done, failure) -> true),
        () -> readWhole(waiter, slots, sizes));
  }

  private Call measure(Slot slot, Map<Slot, Integer> sizes) {
    byte[] key = server.keys().entry(slot.address);
    return new Call(
        key,
        0,
        session -> List.of(new Command("STRLEN", key)),
        (session, replies) ->
            replies.get(0).forEach(size -> sizes.put(slot, (int) Replies.number(size))));
  }

  private CompletableFuture<?> readWhole(
      Waiter waiter, List<Slot> slots, Map<Slot, Integer> sizes) {
    List<Call> calls = new ArrayList<>(slots.size());
    for (Slot slot : slots) {
      int size = sizes.getOrDefault(slot, CacheLink.BATCH_BYTES);
      calls.add(call(slot, size, key -> new Command("GET", key), null));
    }
    return server.link.run(waiter, Lane.READ, calls);
  }

  /** With {@code large}, a record of more than {@code bytes} has been cut short, and goes there. */
  private Call call(
      Slot slot, int bytes, Function<byte[], Command> get, @Nullable List<Slot> large) {
    byte[] key = server.keys().entry(slot.address);
    AtomicLong asked = new AtomicLong();
    var doubt = new AtomicReference<@Nullable Doubt>();
    return new Call(
        key,
        bytes,
        session -> {
          asked.set(server.owner.now());
          // Taken before the question, since the doubt may be gone by the time of the answer.
          doubt.set(doubts.about(slot.address));
          slot.copyable = server.link.isTracked(session);
          return List.of(get.apply(key), new Command("PTTL", key));
        },
        (session, replies) -> {
          byte[] record = Replies.bytes(replies.get(0), 0);
          long millis = Replies.number(replies.get(1).get(0));
          slot.record = null;
          slot.deadline = Slot.NEVER;
          if (record.length == 0
              || millis == GONE
              || Doubt.condemns(doubt.get(), record, session)) {
            return;
          }
          if (large != null && record.length > bytes) {
            large.add(slot);
          } else {
            slot.record = record;
            slot.deadline = Server.deadlineOf(millis, asked.get());
          }
        });
  }
}
