package dev.larder.redis.link;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Bounds one kind of traffic that is in flight on a connection, and queues the rest in order. What
 * has timed out is in flight until its reply comes. The queue has no timeout of its own: either
 * replies make room, or a heartbeat ends the connection and all are let through to find that out.
 */
@SuppressWarnings("FutureReturnValueIgnored") // a failure is in the replies
final class Window {
  private static final long MOST_BYTES = 2L * CacheLink.BATCH_BYTES;

  /** So many go in one write to the socket, and then the thread's other tasks have a turn. */
  private static final int PER_TURN = 64;

  /** How many replies it takes to change the guess at their size. */
  private static final int SMOOTHING = 16;

  private final Connection connection;
  private final int mostCalls;
  private final Executor executor;

  // Guarded by this, under which nothing else is called.
  private final Queue<Entry> queue = new ArrayDeque<>();
  private int calls;
  private long sentBytes;
  private boolean draining;
  private boolean lifted;

  private long bytesPerReply;

  private static final class Entry {
    final int calls;
    final Supplier<List<Command>> maker;
    final CompletableFuture<List<CompletableFuture<List<Object>>>> sent = new CompletableFuture<>();
    List<Command> commands = List.of();
    long bytes;

    Entry(int calls, Supplier<List<Command>> maker) {
      this.calls = calls;
      this.maker = maker;
    }
  }

  /** The size of a reply is not known until it comes, so it takes a first guess at that. */
  Window(Connection connection, int mostCalls, long bytesPerReply, Executor executor) {
    this.bytesPerReply = bytesPerReply;
    this.connection = connection;
    this.mostCalls = mostCalls;
    this.executor = executor;
  }

  /** As {@link Waiter#send}. If there is room, it sends on the calling thread. */
  CompletableFuture<List<CompletableFuture<List<Object>>>> send(
      int weight, Supplier<List<Command>> commands) {
    Entry entry = new Entry(weight, commands);
    if (enterOrQueue(entry)) {
      make(entry);
      dispatch(List.of(entry));
    }
    return entry.sent;
  }

  private synchronized boolean enterOrQueue(Entry entry) {
    if (queue.isEmpty() && hasRoom()) {
      calls += entry.calls;
      return true;
    }
    queue.add(entry);
    return false;
  }

  private boolean hasRoom() {
    return lifted || (calls < mostCalls && sentBytes + calls * bytesPerReply < MOST_BYTES);
  }

  private void make(Entry entry) {
    try {
      entry.commands = entry.maker.get();
    } catch (RuntimeException | Error failure) {
      entry.sent.completeExceptionally(failure);
    }
    for (Command command : entry.commands) {
      entry.bytes += command.bytes();
    }
    synchronized (this) {
      sentBytes += entry.bytes;
    }
  }

  private void dispatch(List<Entry> entries) {
    List<Command> commands = new ArrayList<>();
    entries.forEach(entry -> commands.addAll(entry.commands));
    var all = connection.send(commands);
    int from = 0;
    for (Entry entry : entries) {
      var replies = all.subList(from, from + entry.commands.size());
      from += replies.size();
      if (replies.isEmpty()) {
        leave(entry, replies);
      } else {
        replies.get(replies.size() - 1).whenComplete((last, failure) -> leave(entry, replies));
      }
      entry.sent.complete(replies);
    }
  }

  private void leave(Entry entry, List<CompletableFuture<List<Object>>> replies) {
    long received = 0;
    for (var reply : replies) {
      received += Replies.bytesOf(reply);
    }
    synchronized (this) {
      calls -= entry.calls;
      sentBytes -= entry.bytes;
      bytesPerReply += (received / entry.calls - bytesPerReply) / SMOOTHING;
    }
    drainSoon();
  }

  /** Lets all through from now on, since the connection is of no more use. */
  void lift() {
    synchronized (this) {
      lifted = true;
    }
    drainSoon();
  }

  private void drainSoon() {
    synchronized (this) {
      if (draining || queue.isEmpty() || !hasRoom()) {
        return;
      }
      draining = true;
    }
    executor.execute(this::drain);
  }

  private void drain() {
    try {
      List<Entry> entries = new ArrayList<>();
      for (Entry entry; entries.size() < PER_TURN && (entry = admitNext()) != null; ) {
        make(entry);
        entries.add(entry);
      }
      dispatch(entries);
    } finally {
      synchronized (this) {
        draining = false;
      }
      drainSoon();
    }
  }

  private synchronized @Nullable Entry admitNext() {
    Entry entry = hasRoom() ? queue.poll() : null;
    if (entry != null) {
      calls += entry.calls;
    }
    return entry;
  }
}
