package dev.larder.redis.link;

import static java.util.Objects.requireNonNullElse;

import dev.larder.internal.threads.Backoff;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/**
 * Runs some calls: sends a batch to its masters before it waits for the first reply, and sends
 * again only what a server has said that it did not run. Each batch has the whole timeout.
 */
final class Exchange {
  private static final Command ASKING = new Command("ASKING");

  private final CacheLink cache;
  private final Link link;
  private final Lane lane;

  private @Nullable CacheException failure;
  private boolean timedOut;

  /** The last error for which a call is to be sent again. */
  private String deferral = "";

  /** What goes to one master. */
  private static final class Parcel {
    final Connection connection;
    final List<Command> commands = new ArrayList<>();
    final List<Call> calls = new ArrayList<>();
    final List<Integer> ends = new ArrayList<>();
    List<? extends CompletableFuture<List<Object>>> replies = List.of();

    Parcel(Connection connection) {
      this.connection = connection;
    }
  }

  Exchange(CacheLink cache, Link link, Lane lane) {
    this.cache = cache;
    this.link = link;
    this.lane = lane;
  }

  /** Every reply that does come is handled before the first failure is thrown. */
  void run(List<Call> calls) {
    for (int from = 0, to; from < calls.size() && !timedOut; from = to) {
      long bytes = calls.get(from).bytes;
      for (to = from + 1; to < Math.min(calls.size(), from + CacheLink.BATCH_CALLS); to++) {
        bytes += calls.get(to).bytes;
        if (bytes > CacheLink.BATCH_BYTES) {
          break;
        }
      }
      runBatch(calls.subList(from, to));
    }
    if (failure != null) {
      throw failure;
    }
  }

  private void runBatch(List<Call> batch) {
    Backoff backoff = new Backoff();
    for (List<Call> left = attempt(batch); !left.isEmpty() && !timedOut; left = attempt(left)) {
      boolean patient =
          lane == Lane.NEEDED_WRITE && !Errors.isReadOnly(deferral) && !Errors.isUnserved(deferral);
      if (backoff.elapsed() > (patient ? cache.patienceNanos() : link.timeoutNanos)) {
        timedOut = true;
        fail(cache.refused(deferral));
        return;
      }
      backoff.pause();
    }
  }

  /** Returns the calls that are to be sent again. */
  private List<Call> attempt(List<Call> calls) {
    Map<Session, Parcel> parcels = new LinkedHashMap<>();
    long since = System.nanoTime();
    for (Call call : calls) {
      try {
        Session session =
            cache.session(
                routes -> call.askAt != null ? call.askAt : routes.ownerOf(call.key), since);
        add(call, session, parcels.computeIfAbsent(session, this::newParcel));
      } catch (CacheException down) {
        fail(down);
      }
    }
    long sent = System.nanoTime();
    parcels.values().forEach(parcel -> parcel.replies = parcel.connection.send(parcel.commands));
    List<Call> again = new ArrayList<>(0);
    parcels.forEach((session, parcel) -> receive(session, parcel, sent, again));
    return again;
  }

  private Parcel newParcel(Session session) {
    Connection connection = session.connection(lane);
    if (connection == null) {
      throw cache.outage(session.address + ": " + session.writes.trouble());
    }
    return new Parcel(connection);
  }

  private static void add(Call call, Session session, Parcel parcel) {
    for (Command command : call.commands.apply(session)) {
      if (call.askAt != null) {
        parcel.commands.add(ASKING);
      }
      parcel.commands.add(command);
    }
    parcel.calls.add(call);
    parcel.ends.add(parcel.commands.size());
  }

  private void receive(Session session, Parcel parcel, long sent, List<Call> again) {
    // One wake-up serves for all, since the replies come in order.
    var last = parcel.replies.get(parcel.replies.size() - 1);
    try {
      Replies.await(last, link.timeoutNanos - (System.nanoTime() - sent));
    } catch (CompletionException metBelow) {
      timedOut |= !last.isDone();
    }
    for (int index = 0; index < parcel.calls.size(); index++) {
      Call call = parcel.calls.get(index);
      try {
        int from = index == 0 ? 0 : parcel.ends.get(index - 1);
        call.onReplies.accept(
            session, valuesOf(parcel.replies.subList(from, parcel.ends.get(index)), call));
      } catch (CompletionException error) {
        if (isToBeSentAgain(call, session, parcel.connection, error)) {
          again.add(call);
        }
      } catch (CacheException unwanted) {
        fail(unwanted);
      }
    }
  }

  /** A key of another type is somebody else's mistake, and is read as nothing. */
  private List<List<Object>> valuesOf(
      List<? extends CompletableFuture<List<Object>>> replies, Call call) {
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
    return true;
  }

  private void fail(CacheException cause) {
    failure = requireNonNullElse(failure, cause);
  }
}
