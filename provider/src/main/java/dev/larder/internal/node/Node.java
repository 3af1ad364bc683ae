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
  private static final int RETIRED = 1;
  private static final int IN_WINDOW = 2;
  private static final int OWN_LIFETIME = 4;

  /** The same bit as {@link #PUSHED}, which matters only until the node is retired. */
  private static final int EVICTED = 8;

  private static final int PUSHED = 8;

  /** The value, or a reference to it. It never changes once the node is retired. */
  private volatile Object value;

  /** Links of the access queue. Guarded by the segment lock. */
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

  public int weight() {
    return 1;
  }

  public void setWeight(int weight) {
    assert weight == 1 : "this node has no room for a weight";
  }

  /** Whether the node has left its segment, which is for good. */
  public final boolean isRetired() {
    return (flags & RETIRED) != 0;
  }

  /** Whether it left for lack of room. */
  public final boolean wasEvicted() {
    return (flags & (RETIRED | EVICTED)) == (RETIRED | EVICTED);
  }

  public final void retire(boolean evicted) {
    changeFlags(EVICTED, evicted ? RETIRED | EVICTED : RETIRED);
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
    changeFlags(flag, on ? flag : 0);
  }

  private void changeFlags(int clear, int set) {
    if (Latch.isShut(this)) {
      flags = (byte) ((flags & ~clear) | set);
    } else {
      Latch.change(this, clear, set);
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
