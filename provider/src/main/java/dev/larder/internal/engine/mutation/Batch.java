package dev.larder.internal.engine.mutation;

import dev.larder.internal.engine.notices.Audience;
import dev.larder.internal.engine.notices.Change;
import dev.larder.internal.engine.notices.Outbox;
import dev.larder.internal.threads.Gate;
import dev.larder.internal.threads.Headroom;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Runs many {@link Write}s, with as few calls of the writer and the tier as other threads allow.
 *
 * <p>A batch never waits while it holds a claim. It takes the keys that are free, writes and
 * commits those, and only then waits for the rest. Batches in any key order thus cannot deadlock,
 * with each other or with a processor that uses two of their keys.
 */
public final class Batch<K, V> {
  /** Other nodes wait for a leased key. */
  private static final int MOST_LEASES = 1024;

  private final Audience<K, V> audience;
  private final Pipeline<K, V> pipeline;
  private final TierSteps<K, V> tier;
  private final @Nullable SystemOfRecord<K, V> writer;
  private final Consumer<K> peek;

  /** {@code peek} looks a key up, and so reports its entry if that has expired. */
  public Batch(
      Audience<K, V> audience,
      Pipeline<K, V> pipeline,
      TierSteps<K, V> tier,
      @Nullable SystemOfRecord<K, V> writer,
      Consumer<K> peek) {
    this.audience = audience;
    this.pipeline = pipeline;
    this.tier = tier;
    this.writer = writer;
    this.peek = peek;
  }

  public void run(List<Write<K, V>> writes) {
    // One value that cannot be stored fails the call before anything has changed.
    writes.forEach(pipeline::prepare);
    try (Outbox<K, V> outbox = new Outbox<>()) {
      if (writer != null || tier.heapRole() != TierSteps.HeapRole.WHOLE) {
        runClaimed(writes, outbox);
        return;
      }
      for (Write<K, V> write : writes) {
        pipeline.run(write, outbox);
        outbox.flush();
      }
    }
  }

  private void runClaimed(List<Write<K, V>> writes, Outbox<K, V> outbox) {
    boolean shared = tier.heapRole() == TierSteps.HeapRole.NEAR_COPIES;
    if (audience.hears(Change.EXPIRED) && !shared) {
      // An expired key waits for its event, which would otherwise split the batch.
      writes.forEach(write -> peek.accept(write.key));
    }
    int slice = shared ? MOST_LEASES : writes.size();
    try {
      for (int from = 0; from < writes.size(); from += slice) {
        List<Write<K, V>> left = writes.subList(from, Math.min(writes.size(), from + slice));
        while (!left.isEmpty()) {
          left = runRound(left, outbox);
        }
      }
    } catch (RuntimeException failure) {
      tier.failed(writes, failure);
      throw failure;
    }
  }

  /** Returns the writes whose keys were busy. */
  private List<Write<K, V>> runRound(List<Write<K, V>> writes, Outbox<K, V> outbox) {
    List<Mutation<K, V>> claimed = new ArrayList<>();
    List<Write<K, V>> postponed = new ArrayList<>();
    List<Mutation<K, V>> changes = new ArrayList<>();
    List<Gate> obstacles = new ArrayList<>();
    Headroom.require();
    try {
      Set<Object> places = new HashSet<>();
      for (Write<K, V> write : writes) {
        // It would wait in the tier for the other write of its entry.
        if (!places.add(tier.placeOf(write))) {
          postponed.add(write);
          continue;
        }
        Gate busy = pipeline.tryClaim(write, outbox);
        if (busy != null) {
          obstacles.add(busy);
          postponed.add(write);
        } else {
          claimed.add(write);
        }
      }
      tier.examine(claimed, outbox);
      for (Mutation<K, V> write : claimed) {
        pipeline.decide(write);
        if (write.isChange()) {
          changes.add(write);
        }
      }
      if (writer == null) {
        pipeline.commitAll(changes, outbox);
      } else if (!changes.isEmpty()) {
        writeAndCommit(changes, writer, outbox);
      }
    } finally {
      writes.forEach(pipeline::release);
    }
    outbox.flush();
    obstacles.forEach(Gate::await);
    return postponed;
  }

  private void writeAndCommit(
      List<Mutation<K, V>> changes, SystemOfRecord<K, V> to, Outbox<K, V> outbox) {
    List<Mutation<K, V>> unwritten = new ArrayList<>(changes);
    try {
      to.writeAll(unwritten);
      unwritten.clear();
    } finally {
      Set<Mutation<K, V>> failed = new HashSet<>(unwritten);
      pipeline.commitAll(
          changes.stream().filter(change -> !failed.contains(change)).toList(), outbox);
    }
  }
}
