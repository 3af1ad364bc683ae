package dev.larder.redis;

import dev.larder.internal.tier.Slot;
import dev.larder.redis.link.Call;
import dev.larder.redis.link.Census;
import dev.larder.redis.link.Command;
import dev.larder.redis.link.Lane;
import dev.larder.redis.link.Replies;
import dev.larder.redis.link.Session;
import java.util.ArrayDeque;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Queue;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What has to meet every key of a cache, with a {@code SCAN} of each master. */
final class Walks {
  private static final int KEYS_PER_SCAN = 1000;
  private static final int RECORDS_PER_READ = 64;

  /** A key that moves to a master that has been scanned is missed, and met by the next pass. */
  private static final int MOST_PASSES = 3;

  private final Server server;

  Walks(Server server) {
    this.server = server;
  }

  Iterator<Slot> entries(Consumer<List<Slot>> reader) {
    Pages pages = new Pages(Keyspace::entryPattern);
    return new Iterator<>() {
      /** SCAN may return a key twice. */
      private final Set<String> met = new HashSet<>();

      private final Queue<String> unread = new ArrayDeque<>();
      private final Queue<Slot> ready = new ArrayDeque<>();

      @Override
      public boolean hasNext() {
        for (List<byte[]> page;
            ready.isEmpty() && unread.isEmpty() && (page = pages.next()) != null; ) {
          page.stream().map(Keyspace::addressOf).filter(met::add).forEach(unread::add);
        }
        if (ready.isEmpty() && !unread.isEmpty()) {
          List<Slot> slots = unread.stream().limit(RECORDS_PER_READ).map(Slot::new).toList();
          reader.accept(slots);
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

  void revokeLoads() {
    runOnAll(Keyspace::leasePattern, key -> plain(key, Script.REVOKE_LOAD.with(List.of(key))));
  }

  /** Leases go first: one that commits meanwhile then leaves an entry for the second walk. */
  void clear() {
    runOnAll(Keyspace::leasePattern, this::deletion);
    server.recentWrites.cleared(runOnAll(Keyspace::entryPattern, this::deletion));
  }

  private Call deletion(byte[] key) {
    return server.keys().isStray(key)
        ? plain(key, new Command("DEL", (Object) key))
        : server.deletion(Keyspace.addressOf(key), null, () -> {});
  }

  private static Call plain(byte[] key, Command command) {
    return new Call(key, 0, session -> List.of(command), (session, replies) -> {});
  }

  /** Returns the number of keys. */
  private long runOnAll(Function<Keyspace, byte[]> pattern, Function<byte[], Call> call) {
    Pages pages = new Pages(pattern);
    long keys = 0;
    for (List<byte[]> page; (page = pages.next()) != null; ) {
      server.link.run(Lane.NEEDED_WRITE, page.stream().map(call).toList());
      keys += page.size();
    }
    return keys;
  }

  /** The keys that match a pattern, a SCAN at a time. */
  private final class Pages {
    private final Function<Keyspace, byte[]> pattern;
    private final Queue<Session> unscanned = new ArrayDeque<>();
    private @Nullable Census census;
    private String cursor = "0";
    private int passes;

    Pages(Function<Keyspace, byte[]> pattern) {
      this.pattern = pattern;
    }

    /** Returns null at the end. */
    @Nullable List<byte[]> next() {
      if (unscanned.isEmpty() && !beginPass()) {
        return null;
      }
      List<Object> reply =
          server.link.ask(
              unscanned.element(),
              new Command(
                  "SCAN", cursor, "MATCH", pattern.apply(server.keys()), "COUNT", KEYS_PER_SCAN));
      cursor = Replies.text(reply.get(0));
      if (cursor.equals("0")) {
        unscanned.remove();
      }
      return ((List<?>) reply.get(1)).stream().map(byte[].class::cast).toList();
    }

    private boolean beginPass() {
      if (passes == MOST_PASSES) {
        return false;
      }
      var now = server.link.census();
      if (census != null && now.isUnchangedSince(census)) {
        passes = MOST_PASSES;
        return false;
      }
      census = now;
      passes++;
      unscanned.addAll(now.sessions());
      return true;
    }
  }
}
