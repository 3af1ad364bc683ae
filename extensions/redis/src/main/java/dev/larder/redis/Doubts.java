package dev.larder.redis;

import dev.larder.internal.threads.CacheLog;
import dev.larder.internal.tier.Slot;
import dev.larder.redis.link.CacheLink;
import dev.larder.redis.link.Call;
import dev.larder.redis.link.Lane;
import dev.larder.redis.link.Replies;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.ReentrantLock;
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
  private final Runnable clear;
  private final CacheLog log;
  private final Map<String, Doubt> failed = new ConcurrentHashMap<>();

  /** No more than there are {@link RecentWrites}. */
  private final Map<String, Doubt> unconfirmed = new ConcurrentHashMap<>();

  /** Zero, or a number that changes whenever the whole cache comes into doubt. */
  private final AtomicLong whole = new AtomicLong();

  /** Held while deleting, so that no deletion can land on a write that came after its doubt. */
  private final ReentrantLock deleting = new ReentrantLock(/* fair= */ true);

  Doubts(Server server, Runnable clear) {
    this.server = server;
    this.clear = clear;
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
   * Deletes what is in doubt at some addresses, or throws.
   *
   * @param lane with {@link Lane#WRITE}, it does not wait for the whole cache to be cleared
   */
  void settle(List<Slot> slots, Lane lane) {
    if (isEmpty()) {
      return;
    }
    List<String> doubted =
        slots.stream().map(slot -> slot.address).filter(each -> about(each) != null).toList();
    if (doubted.isEmpty()) {
      return;
    }
    boolean needed = lane == Lane.NEEDED_WRITE;
    if ((!needed && whole.get() != 0)
        || !lock(whole.get() != 0 ? server.link.patienceNanos() : server.link.timeoutNanos())) {
      throw server.notMade("what an earlier failure left in Redis has yet to be deleted");
    }
    try {
      settleWhole();
      settleLocked(doubted, lane);
    } finally {
      deleting.unlock();
    }
  }

  private boolean lock(long nanos) {
    long start = System.nanoTime();
    boolean interrupted = false;
    try {
      while (true) {
        try {
          return deleting.tryLock(nanos - (System.nanoTime() - start), TimeUnit.NANOSECONDS);
        } catch (InterruptedException e) {
          interrupted = true;
        }
      }
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  /** Deletes all that can be deleted now. One master's outage does not hold up the others' keys. */
  void settleAll() {
    List<String> doubted =
        Stream.concat(failed.keySet().stream(), unconfirmed.keySet().stream()).distinct().toList();
    for (int from = 0; from == 0 || from < doubted.size(); from += CacheLink.BATCH_CALLS) {
      deleting.lock();
      try {
        settleWhole();
        settleLocked(
            doubted.subList(from, Math.min(doubted.size(), from + CacheLink.BATCH_CALLS)),
            Lane.WRITE);
      } catch (CacheException | IllegalStateException logged) {
        if (whole.get() != 0) {
          return;
        }
      } finally {
        deleting.unlock();
      }
    }
  }

  private void settleWhole() {
    long mark = whole.get();
    if (mark != 0) {
      clear.run();
      whole.compareAndSet(mark, 0);
    }
  }

  private void settleLocked(List<String> addresses, Lane lane) {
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
    try {
      server.link.run(Lane.READ, looks);
    } finally {
      server.link.run(lane, deletions);
    }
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
