package dev.larder.internal.node;

import dev.larder.internal.table.Handles;
import dev.larder.internal.table.Keyed;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/** An entry of weight 1 that never expires: 40 bytes with compressed references. */
public class Node extends Keyed {
  private static final VarHandle VALUE = Handles.of(MethodHandles.lookup(), "value", Object.class);
  private static final VarHandle FLAGS = Handles.of(MethodHandles.lookup(), "flags", byte.class);
  private static final int IN_WHEEL = 1;
  private static final int IN_WINDOW = 2;
  private static final int OWN_LIFETIME = 4;

  /** The same bit as {@link #PUSHED}, which matters only until the node is retired. */
  private static final int EVICTED = 8;

  private static final int PUSHED = 8;

  /** The value, or a reference to it. It never changes once the node is retired. */
  private volatile Object value;

  /** Links of the access queue. Guarded by the segment lock. A retired node is its own elder. */
  public @Nullable Node older;

  public @Nullable Node newer;

  /** The eviction policy's marks. Readers write them without a lock; a lost mark is harmless. */
  public char last;

  public byte usage;

  /**
   * Written under the segment lock, but for its {@link Latch}; so the marks are in another byte.
   */
  private byte flags;

  @SuppressWarnings({"NullAway.Init", "this-escape"}) // set through the handle, to save a fence
  public Node(int hash, Object key, Object value) {
    super(hash, key);
    VALUE.set(this, value);
  }

  public final Object valueVolatile() {
    return value;
  }

  public final void setValueRelease(Object newValue) {
    VALUE.setRelease(this, newValue);
  }

  /** Tests the class, since a virtual call among four of them is not inlined. */
  public final int weight() {
    return this instanceof FullNode full
        ? full.weight
        : this instanceof WeightedNode weighted ? weighted.weight : 1;
  }

  public final void setWeight(int weight) {
    if (this instanceof FullNode full) {
      full.weight = weight;
    } else if (this instanceof WeightedNode weighted) {
      weighted.weight = weight;
    } else {
      assert weight == 1 : "this node has no room for a weight";
    }
  }

  /** Whether the node has left its segment, which is for good. */
  public final boolean isRetired() {
    return older == this;
  }

  /** Whether it left for lack of room. */
  public final boolean wasEvicted() {
    return isRetired() && (flags & EVICTED) != 0;
  }

  /** Call once the node is in no access queue. */
  public final void retire(boolean evicted) {
    setFlag(EVICTED, evicted);
    older = this;
  }

  /** Whether its deadline is filed in a timer wheel, and not in a write queue or nowhere. */
  public final boolean isInWheel() {
    return (flags & IN_WHEEL) != 0;
  }

  public final void setInWheel(boolean inWheel) {
    setFlag(IN_WHEEL, inWheel);
  }

  /** Whether the entry was put with no miss to call for it. */
  public final boolean wasPushed() {
    return (flags & PUSHED) != 0;
  }

  public final void setPushed(boolean pushed) {
    setFlag(PUSHED, pushed);
  }

  public final boolean isInWindow() {
    return (flags & IN_WINDOW) != 0;
  }

  public final void setInWindow(boolean inWindow) {
    setFlag(IN_WINDOW, inWindow);
  }

  /** Whether the value was put with a lifetime of its own, which reads do not move. */
  public final boolean hasOwnLifetime() {
    return (flags & OWN_LIFETIME) != 0;
  }

  public final void setOwnLifetime(boolean own) {
    setFlag(OWN_LIFETIME, own);
  }

  private void setFlag(int flag, boolean on) {
    if (((flags & flag) != 0) == on) {
      return;
    }
    if (Latch.isShut(this)) {
      flags = (byte) (flags ^ flag);
    } else {
      Latch.change(this, flag, on ? flag : 0);
    }
  }

  final int flagsVolatile() {
    return (byte) FLAGS.getVolatile(this);
  }

  final void setFlagsRelease(int newFlags) {
    FLAGS.setRelease(this, (byte) newFlags);
  }

  final boolean compareAndSetFlags(int expected, int newFlags) {
    return FLAGS.compareAndSet(this, (byte) expected, (byte) newFlags);
  }
}
