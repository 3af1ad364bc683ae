package dev.larder.internal.events;

import dev.larder.internal.threads.CacheLog;
import dev.larder.internal.threads.Gate;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The events that wait for one asynchronous listener, delivered in order by one task at a time.
 *
 * <p>A writer that fills the queue waits until it is half empty. It does not if the listener is
 * waiting for that writer, or is that writer; the queue then runs over its limit rather than
 * deadlock or drop an event.
 */
final class EventQueue<E> {
  static final int LIMIT = 1024;

  /** How long a full queue waits for the executor to start before the writer drains it itself. */
  private static final long PATIENCE_NANOS = TimeUnit.SECONDS.toNanos(1);

  private final Executor executor;
  private final Consumer<E> listener;
  private final CacheLog log;
  private final ReentrantLock lock = new ReentrantLock();

  // Guarded by the lock.
  private final Queue<E> events = new ArrayDeque<>();
  private boolean scheduled;
  private @Nullable Progress room;
  private @Nullable Runnable whenEmpty;
  private boolean finishing;

  /** Written under the lock. */
  private volatile @Nullable Thread drainer;

  EventQueue(Executor executor, Consumer<E> listener, CacheLog log) {
    this.log = log;
    this.executor = executor;
    this.listener = listener;
  }

  /** A gate that whichever thread is draining will open. */
  private final class Progress extends Gate {
    @Override
    public @Nullable Thread keeper() {
      return drainer;
    }
  }

  void add(E event) {
    boolean start;
    Gate full = null;
    lock.lock();
    try {
      if (finishing) {
        return;
      }
      events.add(event);
      start = !scheduled;
      scheduled = true;
      if (events.size() >= LIMIT) {
        room = room != null ? room : new Progress();
        full = room;
      }
    } finally {
      lock.unlock();
    }
    if (start) {
      schedule();
    }
    if (full != null) {
      awaitRoom(full);
    }
  }

  private void schedule() {
    try {
      executor.execute(this::drain);
    } catch (Throwable refusal) {
      // Late and on the wrong thread is better than lost.
      drain();
    }
  }

  private void awaitRoom(Gate gate) {
    while (drainer == null && !gate.awaitIfPossible(PATIENCE_NANOS)) {
      drain();
    }
    gate.awaitIfPossible();
  }

  /** Takes no more events, and runs an action after the last. The gate opens after that. */
  Gate finish(Runnable then) {
    Gate done = new Progress();
    Runnable last =
        () -> {
          then.run();
          done.open();
        };
    lock.lock();
    try {
      finishing = true;
      if (scheduled) {
        whenEmpty = last;
        return done;
      }
    } finally {
      lock.unlock();
    }
    last.run();
    return done;
  }

  private void drain() {
    lock.lock();
    try {
      if (drainer != null) {
        return;
      }
      drainer = Thread.currentThread();
    } finally {
      lock.unlock();
    }
    for (E event; (event = next()) != null; ) {
      try {
        listener.accept(event);
      } catch (Throwable failure) {
        log.warn("An asynchronous cache listener failed", failure);
      }
    }
  }

  /** Returns the next event, or ends the draining. */
  private @Nullable E next() {
    Runnable last;
    lock.lock();
    try {
      E event = events.poll();
      if (room != null && events.size() <= LIMIT / 2) {
        room.open();
        room = null;
      }
      if (event != null) {
        return event;
      }
      scheduled = false;
      drainer = null;
      last = whenEmpty;
      whenEmpty = null;
    } finally {
      lock.unlock();
    }
    if (last != null) {
      last.run();
    }
    return null;
  }
}
