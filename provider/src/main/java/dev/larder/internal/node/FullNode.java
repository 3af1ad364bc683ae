package dev.larder.internal.node;

import dev.larder.internal.table.Handles;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;

/**
 * An entry with a deadline, a weight and the time of its last write: 72 bytes. It serves every
 * rarer combination: weights with expiry, after-write with after-access, and refresh.
 */
public sealed class FullNode extends TimedNode permits Remnant {
  private static final VarHandle WRITTEN_AT =
      Handles.of(MethodHandles.lookup(), "writtenAt", long.class);

  int weight;
  private volatile long writtenAt;

  public FullNode(int hash, Object key, Object value) {
    super(hash, key, value);
  }

  public final long writtenAtVolatile() {
    return writtenAt;
  }

  public final void setWrittenAtRelease(long now) {
    WRITTEN_AT.setRelease(this, now);
  }
}
