package dev.larder.internal.table;

import java.lang.ref.ReferenceQueue;
import java.lang.ref.WeakReference;

/** Stands in for a key that an identity table must not keep alive. */
public class WeakKey extends WeakReference<Object> {
  public WeakKey(Object key, ReferenceQueue<Object> queue) {
    super(key, queue);
  }
}
