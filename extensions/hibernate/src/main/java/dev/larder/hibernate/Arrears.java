package dev.larder.hibernate;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/**
 * The releases and evictions of one region that have failed, and that can no longer stop a commit.
 * A thread repeats them until they are made. Meanwhile this node does not use the region.
 */
final class Arrears {
  private static final int MOST = 10_000;
  private static final long PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

  private final String cache;
  private final @Nullable Runnable forAll;

  // Guarded by this.
  private final Map<Object, Runnable> owed = new LinkedHashMap<>();
  private boolean closed;

  private volatile boolean any;

  /** Takes what makes up for any number of steps, if their number has no bound. */
  Arrears(String cache, @Nullable Runnable forAll) {
    this.cache = cache;
    this.forAll = forAll;
  }

  boolean any() {
    return any;
  }

  /** Runs a step now, or later. It must bear repeating, and replaces one with an equal name. */
  void settle(Object name, Runnable step) {
    if (!succeeds(step)) {
      owe(name, step);
    }
  }

  private static boolean succeeds(Runnable step) {
    try {
      step.run();
      return true;
    } catch (CacheException failure) {
      return false;
    }
  }

  private synchronized void owe(Object name, Runnable step) {
    if (forAll != null && owed.size() >= MOST) {
      owed.clear();
      owed.put(this, forAll);
    } else {
      owed.put(name, step);
    }
    if (!any && !closed) {
      any = true;
      Log.warn(
          "The cache '%s' could not note a change, and is not used until it has".formatted(cache));
      Thread thread = new Thread(this::repeat, "larder-hibernate-" + cache);
      thread.setDaemon(true);
      thread.start();
    }
  }

  private void repeat() {
    try {
      while (!payAll()) {
        LockSupport.parkNanos(PAUSE_NANOS);
      }
    } catch (IllegalStateException cacheClosed) {
      close();
    }
  }

  /** Returns false at the first step that fails. */
  private boolean payAll() {
    for (var next = next(); next != null; next = next()) {
      if (!succeeds(next.getValue())) {
        putBack(next);
        return false;
      }
    }
    return true;
  }

  private synchronized void putBack(Map.Entry<Object, Runnable> step) {
    if (!closed) {
      owed.putIfAbsent(step.getKey(), step.getValue());
    }
  }

  /** Takes a step out, so that the same one can be owed anew while it runs. */
  private synchronized Map.@Nullable Entry<Object, Runnable> next() {
    if (owed.isEmpty()) {
      any = closed && any;
      return null;
    }
    Object first = owed.keySet().iterator().next();
    return Map.entry(first, owed.remove(first));
  }

  /** Gives up what is still owed. */
  synchronized void close() {
    if (!closed && any) {
      Log.warn(
          "The cache '%s' closes with changes that it could not note; evict the region to be sure of it"
              .formatted(cache));
    }
    closed = true;
    owed.clear();
  }
}
