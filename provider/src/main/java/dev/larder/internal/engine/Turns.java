package dev.larder.internal.engine;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.threads.Relay;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Makes asynchronous calls on a key take effect in the order in which they were made. Reads go
 * together, a write goes alone, and a clear waits for all before it. A call that is done by the
 * time that it returns takes no turn, so a cache that never waits never comes here. Keys are told
 * apart by their hashes, and no user's code runs under the monitor.
 */
final class Turns {
  enum Kind {
    READ,
    WRITE,
    CLEAR
  }

  /** The calls on one hash. */
  private static final class Line {
    final Queue<Turn> waiting = new ArrayDeque<>(2);
    int running;
    boolean runsWrite;

    /** Running or waiting. */
    volatile int writes;
  }

  private final Relay relay;

  // Written under this monitor.
  private final Map<Integer, Line> lines = new ConcurrentHashMap<>();
  private volatile int all;
  private volatile int changes;
  private volatile int clears;

  /** A clear that has to wait, and all that came after any clear. */
  private final Queue<Turn> barred = new ArrayDeque<>();

  private int admitted;
  private boolean clearing;

  Turns(Relay relay) {
    this.relay = relay;
  }

  /** Whether no change at all is outstanding. */
  boolean isQuiet() {
    return changes == 0;
  }

  /** Whether no change of this hash is outstanding. */
  boolean mayRead(int hash) {
    // In this order: a clear hands those behind it to their lines before it is counted out.
    if (clears > 0) {
      return false;
    }
    Line line = lines.get(hash);
    return line == null || line.writes == 0;
  }

  /** Runs a step in its turn, which lasts until its future is done. The result follows that. */
  CompletableFuture<?> inTurn(Kind kind, int[] hashes, Supplier<CompletableFuture<?>> step) {
    return all == 0 ? holdFor(kind, hashes, call(step)) : enter(new Turn(kind, hashes, step));
  }

  /** Makes later calls wait for a step that nothing was in the way of. */
  CompletableFuture<?> holdFor(Kind kind, int[] hashes, CompletableFuture<?> begun) {
    return begun.isDone() ? begun : enter(new Turn(kind, hashes, () -> begun));
  }

  private static CompletableFuture<?> call(Supplier<CompletableFuture<?>> step) {
    try {
      return step.get();
    } catch (Throwable failure) {
      return CompletableFuture.failedFuture(failure);
    }
  }

  private final class Turn implements Runnable {
    final Kind kind;
    final int[] hashes;
    final Supplier<CompletableFuture<?>> step;
    final CompletableFuture<@Nullable Void> over = new CompletableFuture<>();

    /** In how many lines it has yet to come to the front. */
    int awaited;

    Turn(Kind kind, int[] hashes, Supplier<CompletableFuture<?>> step) {
      this.kind = kind;
      this.hashes = hashes.length <= 1 ? hashes : Arrays.stream(hashes).distinct().toArray();
      this.step = step;
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // the outcome goes to another future
    public void run() {
      call(step)
          .whenComplete(
              (result, failure) -> {
                leave(this).forEach(relay::execute);
                if (failure != null) {
                  over.completeExceptionally(failure);
                } else {
                  over.complete(null);
                }
              });
    }
  }

  private CompletableFuture<?> enter(Turn turn) {
    List<Turn> ready = new ArrayList<>(1);
    synchronized (this) {
      count(turn, 1);
      barred.add(turn);
      admitBarred(ready);
    }
    ready.forEach(Turn::run);
    return turn.over;
  }

  /** Returns those whose turns have come. */
  private synchronized List<Turn> leave(Turn turn) {
    List<Turn> ready = new ArrayList<>();
    admitted--;
    clearing = false;
    for (int hash : turn.hashes) {
      Line line = requireNonNull(lines.get(hash));
      line.running--;
      line.writes = line.writes - (turn.kind == Kind.WRITE ? 1 : 0);
      advance(line, ready);
      if (line.running == 0) {
        lines.remove(hash);
      }
    }
    admitBarred(ready);
    count(turn, -1);
    return ready;
  }

  private synchronized void count(Turn turn, int change) {
    all = all + change;
    clears = clears + (turn.kind == Kind.CLEAR ? change : 0);
    changes = changes + (turn.kind != Kind.READ ? change : 0);
  }

  private synchronized void admitBarred(List<Turn> ready) {
    for (Turn turn; !clearing && (turn = barred.peek()) != null; barred.remove()) {
      if (turn.kind == Kind.CLEAR && admitted > 0) {
        return;
      }
      admitted++;
      clearing = turn.kind == Kind.CLEAR;
      turn.awaited = turn.hashes.length;
      if (turn.awaited == 0) {
        ready.add(turn);
      }
      for (int hash : turn.hashes) {
        Line line = lines.computeIfAbsent(hash, any -> new Line());
        line.writes = line.writes + (turn.kind == Kind.WRITE ? 1 : 0);
        line.waiting.add(turn);
        advance(line, ready);
      }
    }
  }

  private static void advance(Line line, List<Turn> ready) {
    for (Turn next; (next = line.waiting.peek()) != null; line.waiting.remove()) {
      if (line.running > 0 && (line.runsWrite || next.kind == Kind.WRITE)) {
        return;
      }
      line.running++;
      line.runsWrite = next.kind == Kind.WRITE;
      if (--next.awaited == 0) {
        ready.add(next);
      }
    }
  }
}
