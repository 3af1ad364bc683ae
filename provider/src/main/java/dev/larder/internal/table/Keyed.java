package dev.larder.internal.table;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/** What a {@link Table} holds: an object that carries its own key, hash and chain link. */
public abstract class Keyed {
  private static final VarHandle NEXT = Handles.of(MethodHandles.lookup(), "next", Keyed.class);

  /** The mixed hash, taken once, so that the entry can be found even if its key is mutated. */
  public final int hash;

  /** The key, or a {@link WeakKey} to it. */
  public final Object key;

  /** Left as it is on removal, so that a reader standing on this entry can go on. */
  volatile @Nullable Keyed next;

  protected Keyed(int hash, Object key) {
    this.hash = hash;
    this.key = key;
  }

  final void setNextRelease(@Nullable Keyed entry) {
    NEXT.setRelease(this, entry);
  }
}
