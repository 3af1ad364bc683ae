package dev.larder.internal.engine.notices;

import dev.larder.internal.threads.Failures;
import dev.larder.internal.threads.Relay;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The notices that one call has produced, delivered once it holds no lock or claim. Closing it
 * delivers them whether or not the call failed, and throws what a listener threw; under
 * try-with-resources the call's own failure takes priority.
 *
 * <p>A caller waits for its turn, so that listeners hear of its change on its own thread before it
 * returns. The notice is handed to the thread ahead instead if nobody asked for the change, if
 * waiting would deadlock, as when a listener writes its own key, or after a while if the listener
 * does not {@linkplain ChangeListener#holdsCallers hold callers}.
 */
public final class Outbox<K, V> implements AutoCloseable {
  private static final long PATIENCE_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

  private @Nullable Notice<K, V> first;
  private @Nullable Notice<K, V> last;
  private @Nullable Throwable failure;

  void add(Notice<K, V> from, Notice<K, V> to) {
    if (last == null) {
      first = from;
    } else {
      last.nextInOutbox = from;
    }
    last = to;
  }

  /** Delivers what is here, and keeps any failure for {@link #close}. */
  public void flush() {
    for (Notice<K, V> notice; (notice = first) != null; ) {
      first = notice.nextInOutbox;
      notice.nextInOutbox = null;
      if (takeTurn(notice)) {
        deliver(notice);
      }
    }
    last = null;
  }

  @Override
  public void close() {
    if (first != null) {
      flush();
    }
    Failures.rethrow(failure);
  }

  /** Does what {@link #close} does, on another thread if there is anything to deliver. */
  public CompletableFuture<?> closeOn(Relay relay) {
    if (first == null) {
      return Relay.DONE;
    }
    forEach(Notice::dropKeeper);
    return relay.offload(
        () -> {
          forEach(Notice::keep);
          close();
        });
  }

  private void forEach(Consumer<Notice<K, V>> action) {
    for (Notice<K, V> notice = first; notice != null; notice = notice.nextInOutbox) {
      action.accept(notice);
    }
  }

  private boolean takeTurn(Notice<K, V> notice) {
    Notice<K, V> ahead = notice.ahead;
    return ahead == null || awaitTurn(notice, ahead) || !notice.board.handOver(notice);
  }

  private boolean awaitTurn(Notice<K, V> notice, Notice<K, V> ahead) {
    if (notice.change.isRequested()) {
      return ahead.awaitIfPossible(
          notice.board.audience.holdsCallers() ? Long.MAX_VALUE : PATIENCE_NANOS);
    }
    // Adding to another thread's backlog has to cost something, or it could grow without end.
    return ahead.handedOver && ahead.awaitIfPossible(PATIENCE_NANOS);
  }

  private void deliver(Notice<K, V> own) {
    for (Notice<K, V> notice = own; notice != null; ) {
      Notice<K, V> current = notice;
      try {
        current.board.audience.tell(current);
      } catch (Throwable thrown) {
        if (current == own && own.change.isRequested()) {
          failure = Failures.first(failure, thrown);
        } else {
          current.board.audience.log.warn(
              "A listener failed on an entry that was " + current.change, thrown);
        }
      } finally {
        notice = current.board.takeDown(current);
      }
    }
  }
}
