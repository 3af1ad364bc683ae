package dev.larder.redis;

import dev.larder.internal.tier.Slot;
import dev.larder.internal.tier.Tier;
import dev.larder.internal.tier.TierFailure;
import dev.larder.redis.link.CacheLink;
import dev.larder.redis.link.Call;
import dev.larder.redis.link.Replies;
import java.util.List;
import java.util.concurrent.TimeUnit;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/** Redis as the parts of one cache's tier see it: the link, the cache's keys, and its clock. */
final class Server {
  private static final long NANOS_PER_MILLI = TimeUnit.MILLISECONDS.toNanos(1);

  final String cache;
  final CacheLink link;
  final Tier.Owner owner;
  final RecentWrites recentWrites;
  private final Keyspace single;
  private final Keyspace spread;

  Server(
      String cache,
      CacheLink link,
      Tier.Owner owner,
      RecentWrites recentWrites,
      Keyspace single,
      Keyspace spread) {
    this.recentWrites = recentWrites;
    this.cache = cache;
    this.link = link;
    this.owner = owner;
    this.single = single;
    this.spread = spread;
  }

  /** Throws until the link has first found its server. */
  Keyspace keys() {
    return link.isCluster() ? spread : single;
  }

  /** The time left is counted from before the question, so that no near copy outlives the entry. */
  static long deadlineOf(long millisLeft, long asked) {
    return millisLeft < 0 || millisLeft > (Slot.NEVER - asked) / NANOS_PER_MILLI
        ? Slot.NEVER
        : asked + (millisLeft - 1) * NANOS_PER_MILLI;
  }

  /** Rounds up, so that the entry is not gone before its near copy. Zero is for ever. */
  long millisUntil(long deadline) {
    return deadline == Slot.NEVER ? 0 : Math.max(0, deadline - owner.now()) / NANOS_PER_MILLI + 1;
  }

  /** Returns a call that deletes an entry: any, or only one version of it. */
  Call deletion(String address, @Nullable Long version, Runnable onDone) {
    List<byte[]> both = List.of(keys().entry(address), keys().lease(address));
    return new Call(
        both.get(0),
        0,
        session ->
            List.of(
                version == null
                    ? Script.DELETE.with(both, session.deadline())
                    : Script.DELETE.with(both, session.deadline(), Script.version(version))),
        (session, replies) -> {
          requireInTime(replies.get(0));
          long deleted = Script.versionOf(Replies.bytes(replies.get(0), 1));
          if (deleted != Slot.NO_VERSION) {
            recentWrites.add(address, null, deleted, session);
          }
          onDone.run();
        });
  }

  void requireInTime(List<Object> reply) {
    if (Script.statusOf(reply) == Script.LATE) {
      throw notMade("it reached Redis too late");
    }
  }

  CacheException notMade(String reason) {
    return new TierFailure("A change to the cache '%s' was not made: %s".formatted(cache, reason));
  }
}
