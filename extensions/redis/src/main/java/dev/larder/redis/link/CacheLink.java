package dev.larder.redis.link;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.threads.Backoff;
import dev.larder.internal.threads.CacheLog;
import dev.larder.internal.threads.Failures;
import dev.larder.internal.tier.Chains;
import dev.larder.internal.tier.TierFailure;
import dev.larder.jcache.LarderConfiguration;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.stream.Stream;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/** One cache's use of the link that it shares. Its failures name the cache. */
@SuppressWarnings("FutureReturnValueIgnored") // each chain handles its own failure
public final class CacheLink {
  /** The most in one batch. Invalidations and other callers' replies queue behind it. */
  public static final int BATCH_CALLS = 256;

  public static final int BATCH_BYTES = 1 << 20;

  private static final long PATIENCE_NANOS = TimeUnit.SECONDS.toNanos(30);
  private static final long REPLICA_NANOS = TimeUnit.SECONDS.toNanos(5);

  /** The cache, as the link sees it. It is called on Lettuce's threads, and must not block. */
  public interface Listener {
    /** Returns what the keys begin with whose changes it wants to hear of. */
    String prefix(boolean cluster);

    /** Whether it has room for near copies, without which those changes are of no interest. */
    boolean keepsCopies();

    /** Returns keys of its own that never exist, in as many slots as it uses. */
    Stream<byte[]> unusedKeys(boolean cluster);

    void changed(byte[] key, Session session);

    /** Any key may have changed. */
    void lostTrack();

    /** No other session opens until this has returned. */
    void sessionEnded();

    /** Called several times a second. */
    void tick();
  }

  final String name;
  final Listener listener;

  private final Link link;
  private final CacheLog log;
  private final Journal refusals = new Journal(Duration.ofMinutes(1));
  private final AtomicBoolean warnedOfTracking = new AtomicBoolean();
  private volatile boolean closed;

  private CacheLink(String name, Listener listener, Link link) {
    this.name = name;
    this.listener = listener;
    this.link = link;
    log = new CacheLog(name);
  }

  /** Joins the link of the manager's other caches with these settings. Call {@link #start} next. */
  public static CacheLink join(
      String cache, LarderConfiguration<?, ?> configuration, Object manager, Listener listener) {
    String uri = configuration.getRedisUri().orElseThrow();
    Target target;
    try {
      target = new Target(uri);
    } catch (RuntimeException e) {
      // The cause would repeat the password.
      throw new CacheException(
          "The redis-uri of the cache '%s' is malformed; expected redis://[[user]:password@]host[:port][,host[:port]...][/database], with special characters percent-encoded"
              .formatted(cache));
    }
    var key =
        new Link.Key(
            manager,
            uri,
            configuration.getRedisTimeout(),
            configuration.getRedisCredentials().orElse(null));
    return Link.join(key, target, link -> new CacheLink(cache, listener, link));
  }

  /**
   * Waits for the link's first attempt to connect. A server that is away is tried again.
   *
   * @throws CacheException if it refuses for good; the link is then closed
   */
  public void start() {
    boolean late = link.masters.started.isDone();
    RuntimeException failure;
    try {
      Replies.await(link.masters.started, 4 * link.dialer.patienceNanos);
      failure = link.masters.failure();
    } catch (CompletionException silent) {
      failure = silent;
    }
    if (failure != null && Errors.isLasting(failure) && link.masters.live().isEmpty()) {
      throw refusedForGood(
          "version 6.2 or later and the right credentials: " + link.dialer.describe(failure));
    }
    List<Session> sessions = link.masters.live();
    var tracked = sessions.stream().map(this::track).toList();
    for (int index = 0; index < sessions.size(); index++) {
      checkPermissions(sessions.get(index), tracked.get(index));
    }
    if (late) {
      link.masters
          .outages()
          .forEach(reason -> log.warn("It cannot reach Redis yet: " + reason, null));
    }
    link.report();
  }

  /** Asks for the cache's invalidations, from when it first has a use for them. */
  CompletableFuture<Boolean> track(Session session) {
    return listener.keepsCopies()
        ? session.track(prefix())
        : CompletableFuture.completedFuture(false);
  }

  private void checkPermissions(Session session, CompletableFuture<Boolean> tracked) {
    byte[] key = unusedKeyAt(session.address);
    List<String> lacking = List.of();
    try {
      if (key != null) {
        lacking = Permissions.lacking(session, key, link.timeoutNanos);
      }
      Replies.await(tracked, link.timeoutNanos);
    } catch (CompletionException silent) {
      session.timedOut(requireNonNull(session.connection(Lane.READ)));
    }
    if (!lacking.isEmpty()) {
      throw refusedForGood("leave to use " + String.join(", ", lacking));
    }
  }

  private CacheException refusedForGood(String needs) {
    close();
    return new CacheException(
        "Redis refused the cache '%s', which needs %s".formatted(name, needs));
  }

  List<String> prefixes() {
    return List.of(listener.prefix(false), listener.prefix(true));
  }

  String prefix() {
    return listener.prefix(link.isCluster());
  }

  byte @Nullable [] unusedKeyAt(Address address) {
    Routes routes = link.masters.routes();
    return routes == null
        ? null
        : listener
            .unusedKeys(routes.cluster)
            .filter(key -> address.equals(routes.ownerOf(key)))
            .findFirst()
            .orElse(null);
  }

  void untracked(String reply) {
    if (!warnedOfTracking.getAndSet(true)) {
      log.warn(
          "Redis refuses CLIENT TRACKING, so there is no near cache and every read goes to the server: "
              + reply,
          null);
    }
  }

  /** Whether Redis is a cluster. Throws while that is not known. */
  public boolean isCluster() {
    Routes routes = link.masters.routes();
    if (routes == null) {
      throw outage(link.masters.outages().stream().findFirst().orElse("it has not connected yet"));
    }
    return routes.cluster;
  }

  /** Whether what is read or written through a session from now on may be kept near. */
  public boolean isTracked(Session session) {
    return session.tracks(prefix());
  }

  /** Whether any key can be written, as far as is known. */
  public boolean isUp() {
    return !closed && link.masters.trouble() == null;
  }

  /** Whether any master is connected. */
  public boolean hasMaster() {
    return link.masters.live().stream().anyMatch(session -> !session.isWithReplica());
  }

  public long timeoutNanos() {
    return link.timeoutNanos;
  }

  /** Returns how long to wait for what is alive and at work: another node, or a slot that moves. */
  public long patienceNanos() {
    return Math.max(PATIENCE_NANOS, link.timeoutNanos);
  }

  /** Returns the way to wait that takes no thread. */
  public Waiter dispatcher() {
    return link.dialer.dispatcher;
  }

  /** Runs calls, and ends with the first failure once all that could be run have been. */
  public CompletableFuture<?> run(Waiter waiter, Lane lane, List<Call> calls) {
    return calls.isEmpty() ? Chains.DONE : new Exchange(this, link, waiter, lane, calls).run();
  }

  /** Returns a number that keys share if one command may name them together. */
  public int slotOf(byte[] key) {
    return requireNonNull(link.masters.routes()).slotOf(key);
  }

  /**
   * Sends a write of so many keys, follows a redirection or two, and never waits. The result says
   * if it was run.
   */
  public CompletableFuture<Boolean> post(Post kind, byte[] key, int keys, Command command) {
    Routes routes = link.masters.routes();
    return post(kind, routes == null ? null : routes.ownerOf(key), keys, List.of(command), 2);
  }

  private CompletableFuture<Boolean> post(
      Post kind, @Nullable Address to, int keys, List<Command> commands, int hops) {
    Session session = link.masters.liveAt(to);
    Connection connection = session == null ? null : session.connection(Lane.WRITE);
    if (session == null || connection == null) {
      return Chains.NO;
    }
    int last = commands.size() - 1;
    return connection
        .windowOf(kind)
        .send(keys, () -> session.uses(connection) ? commands : List.of())
        .thenCompose(
            replies -> replies.isEmpty() ? Chains.NO : replies.get(last).thenApply(reply -> true))
        .exceptionallyCompose(
            failure -> {
              Address next = Errors.redirection(Errors.replyOf(failure), session.address);
              if (next == null || hops == 0) {
                return Chains.NO;
              }
              link.masters.named(next);
              List<Command> asking = List.of(new Command("ASKING"), commands.get(last));
              return post(kind, next, keys, asking, hops - 1);
            });
  }

  public CompletableFuture<Census> census(Waiter waiter) {
    return new CensusTaker(this, link, waiter).take();
  }

  /** Runs a read that is for one server, and not for a key. */
  public CompletableFuture<List<Object>> ask(Waiter waiter, Session session, Command command) {
    if (session.isOver()) {
      throw outage(session.address + ": " + session.ending());
    }
    Connection reader = requireNonNull(session.connection(Lane.READ));
    return waiter.ask(
        reader,
        command,
        link.timeoutNanos,
        reply -> {
          try {
            return Replies.await(reply, 0);
          } catch (CompletionException error) {
            throw failed(session, reader, error);
          }
        });
  }

  boolean isClosed() {
    return closed;
  }

  /** As {@link Masters#find}. */
  @Nullable Session sessionNow(Function<Routes, @Nullable Address> where, long since) {
    if (closed) {
      throw new IllegalStateException("The cache '" + name + "' is closed");
    }
    return link.masters.find(where, since, this::outage);
  }

  /** Gives the session with a server. It waits only for one that is taking over. */
  CompletableFuture<Session> session(
      Waiter waiter, Function<Routes, @Nullable Address> where, long since) {
    var found = new AtomicReference<@Nullable Session>();
    return awaitMasters(
            waiter,
            () -> {
              found.set(sessionNow(where, since));
              return found.get() != null;
            })
        .thenApply(done -> requireNonNull(found.get()));
  }

  /** Looks until the sessions that a caller needs are there, or the look throws. */
  CompletableFuture<?> awaitMasters(Waiter waiter, BooleanSupplier look) {
    if (look.getAsBoolean()) {
      return Chains.DONE;
    }
    link.masters.surveySoon();
    Backoff backoff = new Backoff();
    return Chains.repeat(() -> waiter.pause(backoff).thenApply(paused -> !look.getAsBoolean()));
  }

  /** Draws the consequences of a command's failure, and returns the exception for its caller. */
  CacheException failed(Session session, Connection connection, CompletionException error) {
    String reply = Errors.replyOf(error);
    String reason = link.dialer.describe(error);
    if (error.getCause() instanceof TimeoutException) {
      session.timedOut(connection);
      if (!session.isOver() && session.writes.connection() != null && refusals.isNew(reason)) {
        log.warn("Redis is busy: " + reason, null);
      }
    } else if (Errors.isReadOnly(reply) && session.age() > REPLICA_NANOS) {
      // The name of a replica may lead to a master by now.
      session.end("it is a replica");
    } else if (Errors.takesNoWrites(reply)) {
      session.writes.refused(reply);
    }
    return reply.isEmpty() ? outage(session.address + ": " + reason) : refused(reason);
  }

  CacheException outage(String reason) {
    return new TierFailure("The cache '" + name + "' cannot reach Redis: " + reason);
  }

  CacheException refused(String reason) {
    var refusal = new TierFailure("Redis refused a command of the cache '" + name + "': " + reason);
    if (refusals.isNew(reason)) {
      Failures.log(refusal.getMessage() + "; this cause is logged once a minute", null);
    }
    return refusal;
  }

  public void close() {
    closed = true;
    link.leave(this);
    listener.lostTrack();
  }
}
