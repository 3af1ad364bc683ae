package dev.larder.redis.link;

import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * A link's connections to one master, from their opening until one drops, falls silent, or finds
 * that the server is a master no more. Reads, invalidations and the heartbeat share one. Writes
 * have {@link WriteLane another}, since a server that pauses a write runs nothing after it.
 */
@SuppressWarnings("FutureReturnValueIgnored") // each chain handles its own failure
public final class Session {
  /** It tells the role, as {@code ROLE} does, and needs no permission. */
  static final Command HELLO = new Command("HELLO", 3);

  private static final Command TIME = new Command("TIME");

  public final Address address;
  final WriteLane writes;

  private final Link link;
  private final Connection reader;
  private final long opened = System.nanoTime();
  private final ServerClock clock = new ServerClock();
  private final AtomicBoolean over = new AtomicBoolean();
  private final Map<String, CompletableFuture<Boolean>> tracking = new ConcurrentHashMap<>();

  /** Whether it is with a replica that the URI named, and that has never been a master. */
  private volatile boolean replica;

  /** Whether invalidations may be stuck behind other replies. */
  private volatile boolean lagging;

  private volatile String ending = "";
  private volatile long beatSent;
  private volatile CompletableFuture<?> beat = CompletableFuture.completedFuture(true);

  private Session(Link link, Address address, Connection reader, Connection writer) {
    this.link = link;
    this.address = address;
    this.reader = reader;
    writes = new WriteLane(link, this, writer);
  }

  /** Connects, and checks what the server is. It blocks. */
  static Session open(Link link, Address address, boolean cluster, boolean mayBeReplica) {
    Connection reader = link.dialer.dial(address, Dialer.Login.SERVER);
    try {
      List<Object> hello = Replies.await(reader.send(HELLO), link.dialer.patienceNanos);
      if (isReplica(hello) && !mayBeReplica) {
        throw new IllegalStateException("it is a replica");
      } else if (Replies.field(hello, "mode").equals("cluster") != cluster) {
        throw new IllegalStateException(cluster ? "it has left the Cluster" : "it is in a Cluster");
      }
      long sent = System.nanoTime();
      List<Object> time = Replies.await(reader.send(TIME), link.dialer.patienceNanos);
      long received = System.nanoTime();
      Session session =
          new Session(link, address, reader, link.dialer.dial(address, Dialer.Login.SERVER));
      session.replica = isReplica(hello);
      session.clock.set(time, sent, received);
      reader.onInvalidation(keys -> link.invalidate(keys, session));
      return session;
    } catch (RuntimeException failure) {
      reader.close();
      throw failure;
    }
  }

  private static boolean isReplica(List<Object> hello) {
    return Replies.field(hello, "role").equals("replica");
  }

  /** Call once the session can be found, so that its end is not missed. */
  void watch() {
    reader.onLoss(() -> end("the connection was closed"));
    writes.watch();
  }

  /** Sends a command that only reads. */
  public CompletableFuture<List<Object>> send(Command command) {
    return reader.send(command);
  }

  /** Sends commands that only read, in one piece. */
  public List<CompletableFuture<List<Object>>> send(List<Command> commands) {
    return reader.send(commands);
  }

  /** Runs a task that does not block in about a millisecond, or now if the link has closed. */
  @SuppressWarnings("FutureReturnValueIgnored") // the task handles its own failures
  public void soon(Runnable task) {
    try {
      link.dialer.timer().schedule(task, 1, TimeUnit.MILLISECONDS);
    } catch (RejectedExecutionException closed) {
      task.run();
    }
  }

  /** Returns null while writes are stalled. */
  @Nullable Connection connection(Lane lane) {
    return lane == Lane.READ ? reader : writes.connection();
  }

  /** Returns the server's time after which nobody waits for a command that is sent now. */
  public long deadline() {
    return clock.millis() + TimeUnit.NANOSECONDS.toMillis(link.timeoutNanos);
  }

  /** Asks for the invalidations of a prefix, unless that has been done. It cannot be undone. */
  CompletableFuture<Boolean> track(String prefix) {
    CompletableFuture<Boolean> granted = new CompletableFuture<>();
    CompletableFuture<Boolean> earlier = tracking.putIfAbsent(prefix, granted);
    if (earlier != null) {
      return earlier;
    }
    send(new Command("CLIENT", "TRACKING", "ON", "BCAST", "PREFIX", prefix))
        .whenComplete(
            (done, failure) -> {
              String reply = failure == null ? "" : Errors.replyOf(failure);
              if (Errors.takesNoWrites(reply)) {
                tracking.remove(prefix);
              } else if (!reply.isEmpty()) {
                link.untracked(prefix, reply);
              }
              granted.complete(failure == null);
            });
    return granted;
  }

  /** Whether a change under this prefix is sure to be heard of, or else the session's end. */
  boolean tracks(String prefix) {
    CompletableFuture<Boolean> granted = tracking.get(prefix);
    return granted != null && granted.getNow(false) && !lagging && !isOver();
  }

  void tick() {
    if (beat.isDone()) {
      sendBeat();
    } else if (System.nanoTime() - beatSent > link.timeoutNanos) {
      if (reader.silence() > link.timeoutNanos) {
        end("it missed a heartbeat");
      } else if (!lagging) {
        lagging = true;
        link.lostTrack();
      }
    }
    writes.tick();
  }

  private void sendBeat() {
    long sent = System.nanoTime();
    beatSent = sent;
    var replies = reader.send(List.of(TIME, HELLO));
    beat =
        replies
            .get(0)
            .thenAcceptBoth(replies.get(1), (time, hello) -> hear(time, hello, sent))
            .exceptionally(
                failure -> {
                  end(link.dialer.describe(failure));
                  return null;
                });
  }

  private void hear(List<Object> time, List<Object> hello, long sent) {
    long now = System.nanoTime();
    clock.set(time, sent, now);
    if (now - sent < link.timeoutNanos) {
      lagging = false;
    }
    if (!isReplica(hello)) {
      replica = false;
    } else if (!replica) {
      leave("it has been made a replica");
    }
  }

  boolean isWithReplica() {
    return replica;
  }

  /** A call that has waited in vain ends the session, unless other replies are coming. */
  void timedOut(Connection connection) {
    if (reader.silence() > link.timeoutNanos / 2 && (connection == reader || !beat.isDone())) {
      end("it did not answer within redis-timeout");
    } else if (connection != reader) {
      writes.timedOut(connection);
    }
  }

  /** Ends the session because it has failed. */
  void end(String reason) {
    if (finish(reason, /* planned= */ false)) {
      disconnect();
    }
  }

  /** Ends the session because another server has taken over. Replies that are due still come. */
  void leave(String reason) {
    if (finish(reason, /* planned= */ true)) {
      dismissQueued();
      link.later(this::disconnect);
    }
  }

  private boolean finish(String reason, boolean planned) {
    if (isOver()) {
      return false;
    }
    ending = reason;
    if (planned) {
      link.masters.expectMove();
    }
    synchronized (link.succession) {
      boolean first = over.compareAndSet(false, true);
      if (first) {
        link.ended(this);
      }
      return first;
    }
  }

  /** Leaves the closing to the dialer, as Lettuce would warn of a second close. */
  void abandon() {
    over.set(true);
    dismissQueued();
  }

  private void dismissQueued() {
    reader.dismissQueued();
    Connection writer = writes.connection();
    if (writer != null) {
      writer.dismissQueued();
    }
  }

  /** Whether what has been queued for a connection is still to be sent on it. */
  boolean uses(Connection connection) {
    return !isOver() && (connection == reader || connection == writes.connection());
  }

  long age() {
    return System.nanoTime() - opened;
  }

  void disconnect() {
    over.set(true);
    reader.close();
    writes.close();
  }

  public boolean isOver() {
    return over.get();
  }

  /** Returns why it is over. */
  String ending() {
    return ending;
  }
}
