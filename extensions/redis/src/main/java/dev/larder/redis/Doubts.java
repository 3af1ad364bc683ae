package dev.larder.redis;

import static dev.larder.internal.tier.Chains.DONE;
import static dev.larder.internal.tier.Chains.NO;
import static dev.larder.internal.tier.Chains.repeat;
import static dev.larder.internal.tier.Chains.result;
import static dev.larder.internal.tier.Chains.then;
import static dev.larder.internal.tier.Chains.thenAlways;
import static dev.larder.internal.tier.Chains.withCleanup;

import dev.larder.internal.threads.Backoff;
import dev.larder.internal.threads.CacheLog;
import dev.larder.internal.tier.Slot;
import dev.larder.redis.link.CacheLink;
import dev.larder.redis.link.Call;
import dev.larder.redis.link.Lane;
import dev.larder.redis.link.Replies;
import dev.larder.redis.link.Waiter;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/**
 * The entries that Redis may hold although this node has tried to change them, or has changed them
 * on a master that has gone since. None is served. Each is deleted before this node next writes its
 * key, and otherwise in the background, so that other nodes stop serving it too.
 */
final class Doubts {
  /** With more failed keys than this, the whole cache is in doubt. */
  static final int MOST_FAILED = 10_000;

  private final Server server;
  private final Walks walks;
  private final CacheLog log;
  private final Map<String, Doubt> failed = new ConcurrentHashMap<>();

  /** No more than there are {@link RecentWrites}. */
  private final Map<String, Doubt> unconfirmed = new ConcurrentHashMap<>();

  /** Zero, or a number that changes whenever the whole cache comes into doubt. */
  private final AtomicLong whole = new AtomicLong();

  private final Deleters deleters = new Deleters();

  Doubts(Server server, Walks walks) {
    this.server = server;
    this.walks = walks;
    log = new CacheLog(server.cache);
  }

  void failed(String address, Doubt doubt) {
    failed.merge(address, doubt, Doubt::or);
    server.owner.invalidate(address);
    if (failed.size() > MOST_FAILED) {
      // What is added while this runs is either covered by the later mark, or stays.
      doubtWhole();
      failed.clear();
      doubtWhole();
    }
  }

  void unconfirmed(String address, Doubt doubt) {
    unconfirmed.merge(address, doubt, Doubt::or);
  }

  void doubtWhole() {
    if (whole.getAndIncrement() == 0) {
      log.warn(
          "A clear or too many changes have failed, so it serves nothing until it has been cleared in Redis",
          null);
    }
    server.owner.invalidateAll();
  }

  boolean isEmpty() {
    return whole.get() == 0 && failed.isEmpty() && unconfirmed.isEmpty();
  }

  /** Whether a change is known to have failed. */
  boolean hasFailures() {
    return whole.get() != 0 || !failed.isEmpty();
  }

  @Nullable Doubt about(String address) {
    Doubt doubt = either(failed.get(address), unconfirmed.get(address));
    return whole.get() != 0 ? Doubt.ofAny() : doubt;
  }

  private static @Nullable Doubt either(@Nullable Doubt one, @Nullable Doubt other) {
    return one == null || other == null ? (one != null ? one : other) : one.or(other);
  }

  /**
   * Deletes what is in doubt at some addresses, or fails.
   *
   * @param lane with {@link Lane#WRITE}, it does not wait for the whole cache to be cleared
   */
  CompletableFuture<?> settle(Waiter waiter, List<Slot> slots, Lane lane) {
    if (isEmpty()) {
      return DONE;
    }
    List<String> doubted =
        slots.stream().map(slot -> slot.address).filter(each -> about(each) != null).toList();
    if (doubted.isEmpty()) {
      return DONE;
    }
    if (lane != Lane.NEEDED_WRITE && whole.get() != 0) {
      throw unsettled();
    }
    return settleAt(waiter, doubted, lane);
  }

  private CacheException unsettled() {
    return server.notMade("what an earlier failure left in Redis has yet to be deleted");
  }

  /** Deletes all that can be deleted now. One master's outage does not hold up the others' keys. */
  void settleAll() {
    List<String> doubted =
        Stream.concat(failed.keySet().stream(), unconfirmed.keySet().stream()).distinct().toList();
    for (int from = 0; from == 0 || from < doubted.size(); from += CacheLink.BATCH_CALLS) {
      int to = Math.min(doubted.size(), from + CacheLink.BATCH_CALLS);
      try {
        result(settleAt(Waiter.BLOCKING, doubted.subList(from, to), Lane.WRITE));
      } catch (CacheException | IllegalStateException logged) {
        if (whole.get() != 0) {
          return;
        }
      }
    }
  }

  private CompletableFuture<?> settleAt(Waiter waiter, List<String> addresses, Lane lane) {
    return then(
        then(
            settleWhole(waiter),
            () -> poll(waiter, server.link.timeoutNanos(), () -> deleters.tryTake(addresses))),
        () ->
            withCleanup(
                () -> settleTaken(waiter, addresses, lane), () -> deleters.giveBack(addresses)));
  }

  private CompletableFuture<?> poll(Waiter waiter, long nanos, BooleanSupplier ready) {
    Backoff backoff = new Backoff();
    return repeat(
        () -> {
          if (ready.getAsBoolean()) {
            return NO;
          }
          if (backoff.elapsed() > nanos) {
            throw unsettled();
          }
          return waiter.pause(backoff);
        });
  }

  /** Clears the cache if it is in doubt, or waits for whoever is doing so. */
  private CompletableFuture<?> settleWhole(Waiter waiter) {
    AtomicBoolean taken = new AtomicBoolean();
    BooleanSupplier ready =
        () -> {
          taken.set(whole.get() != 0 && deleters.tryTakeAll());
          return taken.get() || whole.get() == 0;
        };
    return then(
        poll(waiter, server.link.patienceNanos(), ready),
        () -> taken.get() ? withCleanup(() -> clear(waiter), deleters::giveBackAll) : DONE);
  }

  private CompletableFuture<?> clear(Waiter waiter) {
    long mark = whole.get();
    return mark == 0 ? DONE : walks.clear(waiter).thenRun(() -> whole.compareAndSet(mark, 0));
  }

  private CompletableFuture<?> settleTaken(Waiter waiter, List<String> addresses, Lane lane) {
    List<Call> looks = new ArrayList<>();
    List<Call> deletions = new ArrayList<>();
    for (String address : addresses) {
      Doubt ofFailure = failed.get(address);
      Doubt ofLoss = unconfirmed.get(address);
      Doubt doubt = either(ofFailure, ofLoss);
      Runnable dismiss =
          () -> {
            failed.remove(address, ofFailure);
            unconfirmed.remove(address, ofLoss);
          };
      if (doubt != null && doubt.condemnsAny()) {
        deletions.add(server.deletion(address, null, dismiss));
      } else if (doubt != null) {
        looks.add(look(address, doubt, dismiss, deletions));
      }
    }
    return thenAlways(
        () -> server.link.run(waiter, Lane.READ, looks),
        () -> server.link.run(waiter, lane, deletions));
  }

  private Call look(String address, Doubt doubt, Runnable dismiss, List<Call> deletions) {
    byte[] key = server.keys().entry(address);
    return new Call(
        key,
        0,
        session -> List.of(Script.readVersion(key)),
        (session, replies) -> {
          long version = Script.versionOf(Replies.bytes(replies.get(0), 0));
          if (doubt.condemns(version, session.address)) {
            deletions.add(server.deletion(address, version, dismiss));
          } else {
            dismiss.run();
          }
        });
  }
}
