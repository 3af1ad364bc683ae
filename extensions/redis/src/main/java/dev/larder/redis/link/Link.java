package dev.larder.redis.link;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.threads.Failures;
import dev.larder.jcache.RedisCredentials;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentNavigableMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CopyOnWriteArraySet;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** What the caches of one manager share to reach one Redis: the sessions, the timer and the log. */
@SuppressWarnings("FutureReturnValueIgnored") // each chain handles its own failure
final class Link {
  private static final long LONGEST_TICK_NANOS = TimeUnit.MILLISECONDS.toNanos(250);
  private static final long SHORTEST_TICK_NANOS = TimeUnit.MILLISECONDS.toNanos(5);
  private static final int NAMES_IN_A_LINE = 10;

  /** Guarded by itself. */
  private static final Map<Key, Link> OPEN = new HashMap<>();

  /** What caches must have in common. The timeout sets the heartbeat, and so is part of it. */
  record Key(
      Object manager, String uri, Duration timeout, @Nullable RedisCredentials credentials) {}

  final long timeoutNanos;
  final Dialer dialer;
  final Masters masters;

  /** Held while a session ends, and while one is put in use. */
  final Object succession = new Object();

  private final Key key;
  private final List<CacheLink> caches = new CopyOnWriteArrayList<>();

  /** No prefix begins like another, so a key's is the nearest before it. */
  private final ConcurrentNavigableMap<String, Set<CacheLink>> byPrefix =
      new ConcurrentSkipListMap<>();

  private final Journal outages = new Journal(Duration.ofHours(1));
  private final Journal refusals = new Journal(Duration.ofMinutes(1));
  private final Relogin relogin = new Relogin(this);
  private volatile @Nullable ScheduledFuture<?> ticks;
  private volatile boolean closed;

  private Link(Key key, Target target) {
    this.key = key;
    timeoutNanos = key.timeout().toNanos();
    dialer = new Dialer(target, key.credentials(), key.timeout());
    masters = new Masters(this);
  }

  /** Adds a cache to the link that it is to share, which begins to connect if it is new. */
  static CacheLink join(Key key, Target target, Function<Link, CacheLink> maker) {
    synchronized (OPEN) {
      Link link = OPEN.computeIfAbsent(key, absent -> new Link(key, target));
      CacheLink cache = maker.apply(link);
      link.caches.add(cache);
      for (String prefix : cache.prefixes()) {
        link.byPrefix.computeIfAbsent(prefix, absent -> new CopyOnWriteArraySet<>()).add(cache);
      }
      if (link.ticks == null) {
        long period =
            Math.max(SHORTEST_TICK_NANOS, Math.min(LONGEST_TICK_NANOS, link.timeoutNanos / 8));
        link.ticks =
            link.dialer
                .timer()
                .scheduleWithFixedDelay(link::tick, period, period, TimeUnit.NANOSECONDS);
        link.masters.surveyNow();
      }
      return cache;
    }
  }

  /** Takes a cache off the link, which closes with the last. */
  void leave(CacheLink cache) {
    synchronized (OPEN) {
      for (String prefix : cache.prefixes()) {
        byPrefix.computeIfPresent(
            prefix, (same, sharers) -> sharers.remove(cache) && sharers.isEmpty() ? null : sharers);
      }
      if (!caches.remove(cache) || !caches.isEmpty()) {
        return;
      }
      OPEN.remove(key);
      closed = true;
    }
    requireNonNull(ticks).cancel(false);
    masters.live().forEach(Session::abandon);
    dialer.close();
  }

  boolean isClosed() {
    return closed;
  }

  boolean isCluster() {
    Routes routes = masters.routes();
    return routes != null && routes.cluster;
  }

  private void tick() {
    try {
      masters.tick();
      masters.live().forEach(this::track);
      caches.forEach(cache -> cache.listener.tick());
      relogin.tick();
      report();
    } catch (RuntimeException failure) {
      // To throw would end the heartbeat for good.
      warnOnce("met a fault in its link to Redis: " + dialer.describe(failure));
    }
  }

  void later(Runnable action) {
    try {
      dialer.timer().schedule(action, timeoutNanos, TimeUnit.NANOSECONDS);
    } catch (RejectedExecutionException shutDown) {
      action.run();
    }
  }

  private CompletableFuture<?> track(Session session) {
    return CompletableFuture.allOf(
        caches.stream().map(cache -> cache.track(session)).toArray(CompletableFuture<?>[]::new));
  }

  /**
   * Has a new session hear of every cache's changes. It blocks, and ends the session if it fails.
   */
  void trackAll(Session session) {
    try {
      Replies.await(track(session), dialer.patienceNanos);
    } catch (CompletionException silent) {
      session.disconnect();
      throw silent;
    }
  }

  void untracked(String prefix, String reply) {
    byPrefix.getOrDefault(prefix, Set.of()).forEach(cache -> cache.untracked(reply));
  }

  /** Passes on an invalidation. One with no keys is of all. */
  void invalidate(List<?> keys, Session session) {
    if (keys.isEmpty()) {
      lostTrack();
    }
    for (Object each : keys) {
      String text = Replies.text(each);
      Map.Entry<String, Set<CacheLink>> nearest = byPrefix.floorEntry(text);
      if (nearest != null && text.startsWith(nearest.getKey())) {
        nearest.getValue().forEach(cache -> cache.listener.changed((byte[]) each, session));
      }
    }
  }

  void lostTrack() {
    caches.forEach(cache -> cache.listener.lostTrack());
  }

  void ended(Session session) {
    caches.forEach(cache -> cache.listener.sessionEnded());
    lostTrack();
    reportOutage(session.address + ": " + session.ending());
    masters.surveyNow();
  }

  /** Returns a key that some cache may write at a server, and that never exists. */
  byte @Nullable [] unusedKeyAt(Address address) {
    return caches.stream().findFirst().map(cache -> cache.unusedKeyAt(address)).orElse(null);
  }

  /** Logs what has changed in the link's health. */
  void report() {
    if (!masters.started.isDone() || closed) {
      return;
    }
    List<String> down = masters.outages();
    down.stream()
        .filter(reason -> !reason.endsWith("not connected yet"))
        .forEach(this::reportOutage);
    masters.refusals().forEach(reason -> warnOnce("cannot write to Redis at " + reason));
    String lost = masters.surveyTrouble();
    if (down.isEmpty() && lost != null) {
      warnOnce("would not hear of a failover of Redis: " + lost);
    }
    if (down.isEmpty() && outages.clear()) {
      System.getLogger("dev.larder")
          .log(System.Logger.Level.INFO, () -> subject() + " has reached Redis again");
    }
  }

  private void reportOutage(String reason) {
    if (!closed && outages.isNew(reason)) {
      Failures.log(
          "%s cannot reach Redis: %s; reads miss and writes fail until it is back"
              .formatted(subject(), reason),
          null);
    }
  }

  void warnOnce(String what) {
    if (!closed && refusals.isNew(what)) {
      Failures.log(subject() + " " + what, null);
    }
  }

  private String subject() {
    List<String> names = caches.stream().map(cache -> "'" + cache.name + "'").toList();
    String some = names.stream().limit(NAMES_IN_A_LINE).collect(Collectors.joining(", "));
    int more = names.size() - NAMES_IN_A_LINE;
    return names.size() == 1
        ? "The cache " + some
        : "The link of the caches " + some + (more > 0 ? " and " + more + " more" : "");
  }
}
