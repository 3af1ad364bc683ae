package dev.larder.redis;

import dev.larder.internal.tier.Slot;
import dev.larder.redis.link.CacheLink;
import dev.larder.redis.link.Call;
import dev.larder.redis.link.Command;
import dev.larder.redis.link.Lane;
import dev.larder.redis.link.Replies;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import javax.cache.CacheException;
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
  void read(List<Slot> slots) {
    if (slots.size() <= 1) {
      readWhole(slots, Map.of());
      return;
    }
    int share = shareOf(slots.size());
    List<Slot> large = new ArrayList<>();
    try {
      server.link.run(
          Lane.READ,
          slots.stream()
              .map(slot -> call(slot, share, key -> new Command("GETRANGE", key, 0, share), large))
              .toList());
    } finally {
      readLarge(large);
    }
  }

  /** Asks for the sizes first. Where the server will not say, each record has a batch to itself. */
  void readLarge(List<Slot> slots) {
    Map<Slot, Integer> sizes = new HashMap<>();
    try {
      if (slots.size() > 1) {
        server.link.run(Lane.READ, slots.stream().map(slot -> measure(slot, sizes)).toList());
      }
    } catch (CacheException logged) {
      // If it is an outage, the reads meet it too.
    }
    readWhole(slots, sizes);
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

  private void readWhole(List<Slot> slots, Map<Slot, Integer> sizes) {
    List<Call> calls = new ArrayList<>(slots.size());
    for (Slot slot : slots) {
      int size = sizes.getOrDefault(slot, CacheLink.BATCH_BYTES);
      calls.add(call(slot, size, key -> new Command("GET", key), null));
    }
    server.link.run(Lane.READ, calls);
  }

  /** With {@code large}, a record of more than {@code bytes} has been cut short, and goes there. */
  private Call call(
      Slot slot, int bytes, Function<byte[], Command> get, @Nullable List<Slot> large) {
    byte[] key = server.keys().entry(slot.address);
    long asked = server.owner.now();
    var doubt = new AtomicReference<@Nullable Doubt>();
    return new Call(
        key,
        bytes,
        session -> {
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
            slot.deadline = Server.deadlineOf(millis, asked);
          }
        });
  }
}
