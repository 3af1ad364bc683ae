package dev.larder.internal.threads;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * Who is parked at which {@link Gate}, across all caches, since a cycle of waits can span several.
 *
 * <p>A wait is either needed (for a claim or a load) or optional (for an event's turn, or room in a
 * queue). A cycle with an optional wait in it is broken there. A cycle of needed waits is refused
 * to the thread that would close it; their keepers never change, so one look on arrival is enough.
 */
final class WaitGraph {
  /** The keeper of an optional wait can change, so such a waiter looks for a cycle again. */
  private static final long RECHECK_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

  private static final ReentrantLock LOCK = new ReentrantLock();
  private static final Map<Long, Wait> WAITS = new HashMap<>();

  private WaitGraph() {}

  static final class Wait {
    final Thread thread = Thread.currentThread();
    final Gate gate;
    final boolean optional;
    @Nullable Wait earlier;

    /** What runs in place of waking the thread, which has not stopped. */
    @Nullable Runnable action;

    Wait(Gate gate, boolean optional) {
      this.gate = gate;
      this.optional = optional;
    }
  }

  static void subscribe(Gate gate, Runnable action) {
    Wait wait = new Wait(gate, /* optional= */ true);
    wait.action = action;
    LOCK.lock();
    try {
      wait.earlier = gate.waiters;
      gate.waiters = wait;
    } finally {
      LOCK.unlock();
    }
    if (gate.isOpen()) {
      wake(gate);
    }
  }

  /** Returns whether the gate opened; false means a cycle, or that the time ran out. */
  static boolean park(Gate gate, boolean optional, long nanos) {
    Wait wait = new Wait(gate, optional);
    long start = System.nanoTime();
    boolean interrupted = false;
    try {
      boolean possible = enter(wait);
      for (long left = nanos; possible && left > 0 && !gate.isOpen(); ) {
        interrupted |= Thread.interrupted();
        if (optional) {
          LockSupport.parkNanos(gate, Math.min(left, RECHECK_NANOS));
          possible = gate.isOpen() || enter(wait);
          left = nanos - (System.nanoTime() - start);
        } else {
          LockSupport.park(gate);
        }
      }
      return gate.isOpen();
    } finally {
      leave(wait);
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  static void wake(Gate gate) {
    List<Runnable> actions = new ArrayList<>();
    LOCK.lock();
    try {
      for (Wait wait = gate.waiters; wait != null; wait = wait.earlier) {
        if (wait.action != null) {
          actions.add(wait.action);
        } else {
          LockSupport.unpark(wait.thread);
        }
      }
      gate.waiters = null;
    } finally {
      LOCK.unlock();
    }
    actions.forEach(Runnable::run);
  }

  /** Records the wait, if that is still to do, and returns whether it may go on. */
  private static boolean enter(Wait wait) {
    LOCK.lock();
    try {
      if (mustGiveWay(wait)) {
        WAITS.remove(wait.thread.getId());
        return false;
      }
      if (WAITS.put(wait.thread.getId(), wait) == null) {
        wait.earlier = wait.gate.waiters;
        wait.gate.waiters = wait;
      }
      return true;
    } finally {
      LOCK.unlock();
    }
  }

  private static void leave(Wait wait) {
    LOCK.lock();
    try {
      WAITS.remove(wait.thread.getId());
      Wait later = wait.gate.waiters;
      if (later == wait) {
        wait.gate.waiters = wait.earlier;
        return;
      }
      while (later != null && later.earlier != wait) {
        later = later.earlier;
      }
      if (later != null) {
        later.earlier = wait.earlier;
      }
    } finally {
      LOCK.unlock();
    }
  }

  private static boolean mustGiveWay(Wait start) {
    Wait weakest = null;
    Wait wait = start;
    // The walk may run into a cycle of other threads that is about to be broken.
    for (int steps = WAITS.size(); steps >= 0 && wait != null && !wait.gate.isOpen(); steps--) {
      if (weakest == null && wait.optional) {
        weakest = wait;
      }
      long keeper = wait.gate.keeperId();
      if (keeper == start.thread.getId()) {
        if (weakest == null || weakest == start) {
          return true;
        }
        LockSupport.unpark(weakest.thread);
        return false;
      }
      wait = WAITS.get(keeper);
    }
    return false;
  }
}
