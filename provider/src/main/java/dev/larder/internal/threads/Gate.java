package dev.larder.internal.threads;

import dev.larder.internal.table.Handles;
import dev.larder.internal.table.Keyed;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/**
 * Something one thread is doing that others may wait for. It opens once. Waits are not
 * interruptible, keep the interrupt flag, hold no monitor, and never close a cycle.
 *
 * <p>A gate is {@link Keyed} so that a claim on a key and the means to wait for it are one object.
 */
public class Gate extends Keyed {
  private static final int SPINS = Runtime.getRuntime().availableProcessors() > 1 ? 128 : 0;
  private static final VarHandle KEEPER =
      Handles.of(MethodHandles.lookup(), "keeper", Thread.class);

  private volatile @Nullable Thread keeper;
  private volatile boolean open;

  /** The latest of the parked waiters. Written under the lock of {@link WaitGraph}. */
  volatile WaitGraph.@Nullable Wait waiters;

  /** Creates a gate that belongs to no key, and as yet to no thread. */
  public Gate() {
    super(0, "");
  }

  protected Gate(int hash, Object key) {
    super(hash, key);
  }

  /** Returns a gate that is open already. */
  public static Gate opened() {
    Gate gate = new Gate();
    gate.open();
    return gate;
  }

  /** Makes the calling thread the one that will open the gate. */
  public final void keep() {
    KEEPER.setRelease(this, Thread.currentThread());
  }

  /** Returns the thread on which the opening depends, if that is known. */
  public @Nullable Thread keeper() {
    return keeper;
  }

  /** Returns the id of the thread on which the opening depends, or 0. */
  protected long keeperId() {
    Thread thread = keeper();
    return thread == null ? 0 : thread.getId();
  }

  public final boolean isOpen() {
    return open;
  }

  /** Whether it is the calling thread on which the opening depends. */
  public final boolean isKeptByCaller() {
    return keeperId() == Thread.currentThread().getId();
  }

  /** Says that no thread in particular will open the gate. */
  public final void dropKeeper() {
    KEEPER.setRelease(this, (Thread) null);
  }

  public final void open() {
    open = true;
    // A thread holds its context class loader, and a gate may be kept for long.
    dropKeeper();
    if (waiters != null) {
      WaitGraph.wake(this);
    }
  }

  /**
   * Waits until the gate opens.
   *
   * @throws IllegalStateException if it never would, because it depends on the calling thread
   */
  public void await() {
    if (!spin() && !WaitGraph.park(this, /* optional= */ false, Long.MAX_VALUE)) {
      throw refusal();
    }
  }

  /** Returns the failure of a wait that could never end. */
  public final IllegalStateException refusal() {
    return new IllegalStateException(
        isKeptByCaller()
            ? "Recursive use of a key: this thread is already loading, computing or writing it"
            : "Deadlock avoided: this key is held by a thread that is waiting for this one");
  }

  /** Runs an action once the gate is open, perhaps under a lock. It may only hand work over. */
  final void onOpening(Runnable action) {
    WaitGraph.subscribe(this, action);
  }

  /** Waits like {@link #await}, but gives way rather than be part of a cycle. True if open. */
  public final boolean awaitIfPossible() {
    return awaitIfPossible(Long.MAX_VALUE);
  }

  /** Waits like {@link #awaitIfPossible()}, for a limited time. */
  public final boolean awaitIfPossible(long nanos) {
    return spin() || WaitGraph.park(this, /* optional= */ true, nanos);
  }

  private boolean spin() {
    for (int spin = 0; spin < SPINS && !open; spin++) {
      Thread.onSpinWait();
    }
    return open;
  }
}
