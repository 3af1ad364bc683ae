package dev.larder.redis.link;

import static dev.larder.internal.tier.Chains.DONE;
import static dev.larder.internal.tier.Chains.NO;
import static dev.larder.internal.tier.Chains.repeat;
import static dev.larder.internal.tier.Chains.then;
import static java.util.Objects.requireNonNullElse;

import dev.larder.internal.threads.Backoff;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.ListIterator;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/**
 * Runs some calls: sends a batch to its masters before it waits for the first reply, and sends
 * again only what a server has said that it did not run. Each batch has the whole timeout, from the
 * moment that it is sent.
 *
 * <p>Its steps follow each other, but for those of a batch's parcels, which hold its monitor.
 */
final class Exchange {
  private static final Command ASKING = new Command("ASKING");

  private final CacheLink cache;
  private final Link link;
  private final Waiter waiter;
  private final Lane lane;
  private final List<Call> calls;

  /** How many of the calls have been put in a batch. */
  private int begun;

  private @Nullable CacheException failure;
  private boolean timedOut;

  /** The calls of the batch that are to be sent, or sent again. */
  private List<Call> left = List.of();

  /** The last error for which a call is to be sent again. */
  private String deferral = "the connection was closed";

  /** Whether a server has put the batch off, and not merely passed it on. */
  private boolean putOff;

  /** How long the batch was queued until then, which is no fault of the server's. */
  private long excusedNanos;

  /** What goes to one master. */
  private static final class Parcel {
    final Session session;
    final Connection connection;
    final List<Call> calls = new ArrayList<>();
    final List<Integer> ends = new ArrayList<>();
    long sent;
    List<CompletableFuture<List<Object>>> replies = List.of();

    Parcel(Session session, Connection connection) {
      this.session = session;
      this.connection = connection;
    }
  }

  Exchange(CacheLink cache, Link link, Waiter waiter, Lane lane, List<Call> calls) {
    this.cache = cache;
    this.link = link;
    this.waiter = waiter;
    this.lane = lane;
    this.calls = calls;
  }

  /** Every reply that does come is handled before it ends with the first failure. */
  CompletableFuture<?> run() {
    return repeat(() -> runBatch().thenApply(done -> begun < calls.size() && !timedOut))
        .thenRun(
            () -> {
              if (failure != null) {
                throw failure;
              }
            });
  }

  private List<Call> nextBatch() {
    int from = begun;
    long bytes = calls.get(from).bytes;
    int most = Math.min(calls.size(), from + CacheLink.BATCH_CALLS);
    for (begun = from + 1; begun < most; begun++) {
      bytes += calls.get(begun).bytes;
      if (bytes > CacheLink.BATCH_BYTES) {
        break;
      }
    }
    return calls.subList(from, begun);
  }

  private CompletableFuture<?> runBatch() {
    left = nextBatch();
    putOff = false;
    excusedNanos = 0;
    Backoff backoff = new Backoff();
    return repeat(() -> attempt().thenCompose(done -> pauseIfAnyIsLeft(backoff)));
  }

  private CompletableFuture<Boolean> pauseIfAnyIsLeft(Backoff backoff) {
    if (left.isEmpty() || timedOut) {
      return NO;
    }
    boolean patient =
        lane == Lane.NEEDED_WRITE && !Errors.isReadOnly(deferral) && !Errors.isUnserved(deferral);
    if (backoff.elapsed() - excusedNanos > (patient ? cache.patienceNanos() : link.timeoutNanos)) {
      timedOut = true;
      fail(cache.refused(deferral));
      return NO;
    }
    return waiter.pause(backoff);
  }

  private CompletableFuture<?> attempt() {
    Map<Session, Parcel> parcels = new LinkedHashMap<>();
    ListIterator<Call> unrouted = left.listIterator();
    long since = System.nanoTime();
    return then(
        cache.awaitMasters(waiter, () -> route(unrouted, parcels, since)),
        () -> deliver(List.copyOf(parcels.values())));
  }

  /** Returns false on meeting a call that has to wait for its master. */
  private boolean route(ListIterator<Call> unrouted, Map<Session, Parcel> parcels, long since) {
    while (unrouted.hasNext()) {
      Call call = unrouted.next();
      try {
        Session session =
            cache.sessionNow(
                routes -> call.askAt != null ? call.askAt : routes.ownerOf(call.key), since);
        if (session == null) {
          unrouted.previous();
          return false;
        }
        parcels.computeIfAbsent(session, this::newParcel).calls.add(call);
      } catch (CacheException down) {
        fail(down);
      }
    }
    return true;
  }

  private Parcel newParcel(Session session) {
    Connection connection = session.connection(lane);
    if (connection == null) {
      throw cache.outage(session.address + ": " + session.writes.trouble());
    }
    return new Parcel(session, connection);
  }

  /** No parcel waits for another's turn, or the leases that it has taken would go unrenewed. */
  private CompletableFuture<?> deliver(List<Parcel> parcels) {
    left = new ArrayList<>(0);
    boolean excused = !putOff;
    long queued = System.nanoTime();
    CompletableFuture<?>[] steps = new CompletableFuture<?>[parcels.size()];
    for (int index = 0; index < steps.length; index++) {
      Parcel parcel = parcels.get(index);
      steps[index] =
          waiter
              .send(parcel.connection, parcel.calls.size(), () -> commandsOf(parcel))
              .thenAccept(replies -> parcel.replies = replies);
    }
    for (int index = 0; index < steps.length; index++) {
      Parcel parcel = parcels.get(index);
      steps[index] = then(steps[index], () -> awaitReplies(parcel)).thenRun(() -> receive(parcel));
    }
    return CompletableFuture.allOf(steps)
        .thenRun(
            () -> {
              long longest = 0;
              for (Parcel parcel : parcels) {
                longest = Math.max(longest, parcel.sent - queued);
              }
              excusedNanos += excused ? longest : 0;
            });
  }

  /** Returns none if the parcel's way has closed while it was queued. */
  private List<Command> commandsOf(Parcel parcel) {
    List<Command> commands = new ArrayList<>();
    if (parcel.session.uses(parcel.connection) && !cache.isClosed()) {
      for (Call call : parcel.calls) {
        for (Command command : call.commands.apply(parcel.session)) {
          if (call.askAt != null) {
            commands.add(ASKING);
          }
          commands.add(command);
        }
        parcel.ends.add(commands.size());
      }
    }
    parcel.sent = System.nanoTime();
    return commands;
  }

  /** One wake-up serves for all, since the replies come in order. */
  private CompletableFuture<?> awaitReplies(Parcel parcel) {
    return parcel.replies.isEmpty()
        ? DONE
        : waiter.await(
            parcel.replies.get(parcel.replies.size() - 1),
            link.timeoutNanos - (System.nanoTime() - parcel.sent));
  }

  private synchronized void receive(Parcel parcel) {
    if (parcel.replies.isEmpty()) {
      left.addAll(parcel.calls);
      return;
    }
    Session session = parcel.session;
    timedOut |= !parcel.replies.get(parcel.replies.size() - 1).isDone();
    for (int index = 0; index < parcel.calls.size(); index++) {
      Call call = parcel.calls.get(index);
      try {
        int from = index == 0 ? 0 : parcel.ends.get(index - 1);
        call.onReplies.accept(
            session, valuesOf(parcel.replies.subList(from, parcel.ends.get(index)), call));
      } catch (CompletionException error) {
        if (isToBeSentAgain(call, session, parcel.connection, error)) {
          left.add(call);
        }
      } catch (CacheException unwanted) {
        fail(unwanted);
      }
    }
  }

  /** A key of another type is somebody else's mistake, and is read as nothing. */
  private List<List<Object>> valuesOf(List<CompletableFuture<List<Object>>> replies, Call call) {
    List<List<Object>> values = new ArrayList<>(replies.size());
    int step = call.askAt != null ? 2 : 1;
    for (int index = step - 1; index < replies.size(); index += step) {
      try {
        values.add(Replies.await(replies.get(index), 0));
      } catch (CompletionException error) {
        if (lane != Lane.READ || !Errors.replyOf(error).startsWith("WRONGTYPE")) {
          throw error;
        }
        values.add(List.of());
      }
    }
    return values;
  }

  private boolean isToBeSentAgain(
      Call call, Session session, Connection connection, CompletionException error) {
    String reply = Errors.replyOf(error);
    Address elsewhere = Errors.redirection(reply, session.address);
    call.askAt = null;
    if (elsewhere != null && reply.startsWith("ASK")) {
      link.masters.named(elsewhere);
      call.askAt = elsewhere;
    } else if (elsewhere != null) {
      link.masters.moved(call.key, elsewhere);
    } else if (Errors.isReadOnly(reply) && !session.isWithReplica()) {
      session.leave("it has been made a replica");
    } else if (Errors.isUnserved(reply)) {
      link.masters.surveyNow();
    } else if (!Errors.isSplit(reply)) {
      fail(cache.failed(session, connection, error));
      return false;
    }
    deferral = reply;
    putOff |= elsewhere == null;
    return true;
  }

  private void fail(CacheException cause) {
    failure = requireNonNullElse(failure, cause);
  }
}
