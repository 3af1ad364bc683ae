package dev.larder.redis;

import static dev.larder.internal.tier.Chains.DONE;
import static dev.larder.internal.tier.Chains.NO;
import static dev.larder.internal.tier.Chains.repeat;
import static dev.larder.internal.tier.Chains.result;

import dev.larder.internal.tier.Slot;
import dev.larder.redis.link.Call;
import dev.larder.redis.link.Census;
import dev.larder.redis.link.Command;
import dev.larder.redis.link.Lane;
import dev.larder.redis.link.Replies;
import dev.larder.redis.link.Session;
import dev.larder.redis.link.Waiter;
import java.util.ArrayDeque;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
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
    Pages pages = new Pages(Waiter.BLOCKING, Keyspace::entryPattern);
    return new Iterator<>() {
      /** SCAN may return a key twice. */
      private final Set<String> met = new HashSet<>();

      private final Queue<String> unread = new ArrayDeque<>();
      private final Queue<Slot> ready = new ArrayDeque<>();

      @Override
      public boolean hasNext() {
        boolean more = true;
        while (more && ready.isEmpty() && unread.isEmpty()) {
          more = result(pages.next(this::note));
        }
        if (ready.isEmpty() && !unread.isEmpty()) {
          List<Slot> slots = unread.stream().limit(RECORDS_PER_READ).map(Slot::new).toList();
          reader.accept(slots);
          slots.forEach(slot -> unread.remove());
          ready.addAll(slots);
        }
        return !ready.isEmpty();
      }

      private CompletableFuture<?> note(List<byte[]> page) {
        page.stream().map(Keyspace::addressOf).filter(met::add).forEach(unread::add);
        return DONE;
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

  CompletableFuture<?> revokeLoads(Waiter waiter) {
    return runOnAll(
        waiter, Keyspace::leasePattern, key -> plain(key, Script.REVOKE_LOAD.with(List.of(key))));
  }

  /** Leases go first: one that commits meanwhile then leaves an entry for the second walk. */
  CompletableFuture<?> clear(Waiter waiter) {
    return runOnAll(waiter, Keyspace::leasePattern, this::deletion)
        .thenCompose(leases -> runOnAll(waiter, Keyspace::entryPattern, this::deletion))
        .thenAccept(server.recentWrites::cleared);
  }

  private Call deletion(byte[] key) {
    return server.keys().isStray(key)
        ? plain(key, new Command("DEL", (Object) key))
        : server.deletion(Keyspace.addressOf(key), null, () -> {});
  }

  private static Call plain(byte[] key, Command command) {
    return new Call(key, 0, session -> List.of(command), (session, replies) -> {});
  }

  /** Gives the number of keys. */
  private CompletableFuture<Long> runOnAll(
      Waiter waiter, Function<Keyspace, byte[]> pattern, Function<byte[], Call> call) {
    Pages pages = new Pages(waiter, pattern);
    AtomicLong keys = new AtomicLong();
    Function<List<byte[]>, CompletableFuture<?>> onPage =
        page -> {
          keys.addAndGet(page.size());
          return server.link.run(waiter, Lane.NEEDED_WRITE, page.stream().map(call).toList());
        };
    return repeat(() -> pages.next(onPage)).thenApply(done -> keys.get());
  }

  /** The keys that match a pattern, a SCAN at a time. */
  private final class Pages {
    private final Waiter waiter;
    private final Function<Keyspace, byte[]> pattern;
    private final Queue<Session> unscanned = new ArrayDeque<>();
    private @Nullable Census census;
    private String cursor = "0";
    private int passes;

    Pages(Waiter waiter, Function<Keyspace, byte[]> pattern) {
      this.waiter = waiter;
      this.pattern = pattern;
    }

    /** Hands on the next page, or answers no at the end. */
    CompletableFuture<Boolean> next(Function<List<byte[]>, CompletableFuture<?>> onPage) {
      if (!unscanned.isEmpty()) {
        return scan().thenCompose(page -> onPage.apply(page).thenApply(done -> true));
      }
      return passes == MOST_PASSES
          ? NO
          : server.link.census(waiter).thenCompose(now -> beginPass(now) ? next(onPage) : NO);
    }

    private CompletableFuture<List<byte[]>> scan() {
      Command scan =
          new Command(
              "SCAN", cursor, "MATCH", pattern.apply(server.keys()), "COUNT", KEYS_PER_SCAN);
      return server.link.ask(waiter, unscanned.element(), scan).thenApply(this::advance);
    }

    private List<byte[]> advance(List<Object> reply) {
      cursor = Replies.text(reply.get(0));
      if (cursor.equals("0")) {
        unscanned.remove();
      }
      return ((List<?>) reply.get(1)).stream().map(byte[].class::cast).toList();
    }

    private boolean beginPass(Census now) {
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
