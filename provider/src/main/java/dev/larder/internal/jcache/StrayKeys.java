package dev.larder.internal.jcache;

import dev.larder.internal.engine.segment.Heap;
import dev.larder.internal.engine.segment.Segment;
import dev.larder.internal.node.Node;
import dev.larder.internal.threads.CacheLog;
import java.lang.ref.WeakReference;
import java.util.Map;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Deals with the keys that do not equal their copies, whose entries no lookup finds. Each class of
 * them is reported once, and a key that comes again loses the entry that it had.
 */
final class StrayKeys<K> {
  private final CacheLog log;
  private final Set<String> reported = ConcurrentHashMap.newKeySet();

  /** From a caller's key to its last copy. Both are held weakly, and so is their class. */
  private final Map<K, WeakReference<K>> lastCopies = new WeakHashMap<>();

  StrayKeys(CacheLog log) {
    this.log = log;
  }

  static boolean isStray(Object key, Object copy) {
    try {
      return !key.equals(copy) || key.hashCode() != copy.hashCode();
    } catch (RuntimeException lacksTransientField) {
      return true;
    }
  }

  /** Takes a stray key and the copy that is about to be stored. No lock may be held. */
  void admit(K key, K copy, int hash, Heap<K, ?> heap) {
    String type = key.getClass().getTypeName();
    if (reported.add(type)) {
      log.warn(
          "A key of "
              + type
              + " does not equal its own copy, so lookups miss its entry. Give it an"
              + " equals and a hashCode that go by its serialized fields (an array has neither), or"
              + " set store-by-value = false",
          null);
    }
    WeakReference<K> last;
    synchronized (lastCopies) {
      // Removed first, so that the newest of equal keys is the one that keeps the memory alive.
      last = lastCopies.remove(key);
      lastCopies.put(key, new WeakReference<>(copy));
    }
    K earlier = last == null ? null : last.get();
    if (earlier != null) {
      drop(earlier, hash, heap);
    }
  }

  private void drop(K storedKey, int hash, Heap<K, ?> heap) {
    Segment<K, ?> segment = heap.segmentFor(hash);
    segment.lock();
    try {
      Node node = heap.find(hash, storedKey);
      if (node != null) {
        segment.unlink(node, /* evicted= */ true);
      }
    } finally {
      segment.unlock(null);
    }
  }
}
