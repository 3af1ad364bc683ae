package dev.larder.redis.link;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The masters that a link uses, and a session with each. It surveys and connects in the background.
 */
final class Masters {
  /** How long a server that a redirection has named is kept, though no survey lists it. */
  private static final long NAMED_NANOS = TimeUnit.SECONDS.toNanos(60);

  private final Link link;
  private final Topology topology;
  private final Map<Address, Master> masters = new ConcurrentHashMap<>();
  private final Chore surveying = new Chore(this::survey);

  private volatile @Nullable Routes routes;
  private volatile @Nullable RuntimeException surveyFailure;
  private volatile long surveyed = System.nanoTime();
  private volatile long moveExpectedUntil = System.nanoTime();

  /** The end of the first attempt to reach every master. */
  final CompletableFuture<Boolean> started = new CompletableFuture<>();

  private final class Master {
    final Address address;
    final Chore connecting = new Chore(this::connect);
    final CompletableFuture<Boolean> tried = new CompletableFuture<>();
    volatile long namedUntil = System.nanoTime();
    volatile @Nullable Session session;
    volatile @Nullable RuntimeException failure;

    Master(Address address) {
      this.address = address;
    }

    @Nullable Session live() {
      Session present = session;
      return present == null || present.isOver() ? null : present;
    }

    private void connect() {
      try {
        if (live() == null && !link.isClosed()) {
          open(requireNonNull(routes));
        }
      } catch (RuntimeException e) {
        failure = e;
      } finally {
        tried.complete(true);
      }
    }

    private void open(Routes known) {
      Session last = session;
      Session opened =
          Session.open(
              link, address, known.cluster, known.named && (last == null || last.isWithReplica()));
      link.trackAll(opened);
      failure = null;
      synchronized (link.succession) {
        session = opened;
      }
      opened.watch();
      if (link.isClosed() || masters.get(address) != this) {
        opened.disconnect();
      } else if (known.cluster) {
        // It may have taken keys over, and changed them, while nobody was listening.
        link.lostTrack();
      }
    }

    String trouble() {
      RuntimeException failed = failure;
      Session last = session;
      String reason = last == null ? "it has not connected yet" : last.ending();
      return address + ": " + (failed != null ? link.dialer.describe(failed) : reason);
    }
  }

  Masters(Link link) {
    this.link = link;
    String name = link.dialer.target.masterName;
    topology =
        name == null ? new Seeds(link.dialer) : new Sentinels(link.dialer, name, this::surveyNow);
  }

  void tick() {
    live().forEach(Session::tick);
    if (trouble() != null || System.nanoTime() - surveyed >= topology.period()) {
      surveying.start();
    }
  }

  void surveyNow() {
    surveying.startAfresh();
  }

  /** Has calls wait a while for the next master, where they would fail at once in an outage. */
  void expectMove() {
    moveExpectedUntil = System.nanoTime() + link.timeoutNanos;
  }

  /** A master is only ever reached anew after a survey has named it, as Sentinel requires. */
  private void survey() {
    if (link.isClosed()) {
      return;
    }
    try {
      Routes found =
          topology.survey(live(), masters.values().stream().anyMatch(each -> each.failure != null));
      // The old session ends first, so that its last writes are in doubt before anything is read.
      for (Master master : masters.values()) {
        if (!found.masters.contains(master.address) && master.namedUntil - System.nanoTime() < 0) {
          retire(master);
        }
      }
      routes = found;
      surveyFailure = null;
      List<Master> wanted = found.masters.stream().map(this::masterAt).toList();
      wanted.stream().filter(each -> each.live() == null).forEach(each -> each.connecting.start());
      if (!started.isDone()) {
        wanted.forEach(master -> master.tried.join());
        started.complete(true);
      }
    } catch (RuntimeException failure) {
      surveyFailure = failure;
      started.complete(true);
    }
    surveyed = System.nanoTime();
  }

  private void retire(Master master) {
    Session session = master.live();
    if (session != null) {
      session.leave("it is no longer the master");
    }
    masters.remove(master.address);
  }

  private Master masterAt(Address address) {
    return masters.computeIfAbsent(address, Master::new);
  }

  @Nullable Routes routes() {
    return routes;
  }

  List<Session> live() {
    return masters.values().stream().map(Master::live).filter(Objects::nonNull).toList();
  }

  /** Returns the session with a server, if there is one now. */
  @Nullable Session liveAt(@Nullable Address address) {
    Master master = address == null ? null : masters.get(address);
    return master == null ? null : master.live();
  }

  /** Takes note of a server that a cluster's node has named, and connects to it. */
  void named(Address address) {
    Master master = masterAt(address);
    master.namedUntil = System.nanoTime() + NAMED_NANOS;
    if (master.live() == null) {
      master.connecting.start();
    }
  }

  void moved(byte[] key, Address owner) {
    named(owner);
    requireNonNull(routes).moved(key, owner);
    surveying.start();
  }

  /**
   * Returns the session with a server, or null if it is worth waiting for one that is taking over.
   *
   * @param since when the caller's {@code redis-timeout} began
   * @param down makes the exception that says why there is none
   */
  @Nullable Session find(
      Function<Routes, @Nullable Address> where,
      long since,
      Function<String, RuntimeException> down) {
    Routes known = routes;
    Address address = known == null ? null : where.apply(known);
    Master master = address == null ? null : masters.get(address);
    Session session = master == null ? null : master.live();
    if (session != null) {
      return session;
    }
    long now = System.nanoTime();
    boolean coming =
        moveExpectedUntil - now > 0
            || (address != null && (master == null || !master.tried.isDone()));
    if (!coming || now - since > link.timeoutNanos || link.isClosed()) {
      throw down.apply(
          known != null && address == null
              ? "no node of the Cluster has the key's slot"
              : whyDown(master));
    }
    return null;
  }

  /** Starts a survey, unless one is running. */
  void surveySoon() {
    surveying.start();
  }

  private String whyDown(@Nullable Master master) {
    String lost = surveyTrouble();
    if (master == null || (lost != null && master.failure == null)) {
      return requireNonNullElse(lost, "it has not connected yet");
    }
    return master.trouble();
  }

  /** Returns why the last attempt to find or reach a master has failed, if it has. */
  @Nullable RuntimeException failure() {
    return Stream.concat(
            Stream.of(surveyFailure), masters.values().stream().map(each -> each.failure))
        .filter(Objects::nonNull)
        .findFirst()
        .orElse(null);
  }

  @Nullable String surveyTrouble() {
    RuntimeException failure = surveyFailure;
    return failure == null ? null : link.dialer.describe(failure);
  }

  /** Returns why each master that has keys cannot be reached. */
  List<String> outages() {
    Routes known = routes;
    return known == null
        ? List.of(whyDown(null))
        : known.masters.stream()
            .filter(address -> liveAt(address) == null)
            .map(address -> whyDown(masters.get(address)))
            .toList();
  }

  /** Returns why each master that can be reached takes no writes. */
  List<String> refusals() {
    List<String> refusals = new ArrayList<>();
    for (Session session : live()) {
      String trouble = session.writes.trouble();
      if (trouble != null) {
        refusals.add(session.address + ": " + trouble);
      }
    }
    return refusals;
  }

  /** Returns a reason why some key cannot be written, or null if none is known. */
  @Nullable String trouble() {
    return Stream.concat(outages().stream(), refusals().stream()).findFirst().orElse(null);
  }
}
