package dev.larder.internal.engine.notices;

import dev.larder.internal.threads.CacheLog;
import org.jspecify.annotations.Nullable;

/** Who hears of a cache's changes. The listener can be replaced at any time. */
public final class Audience<K, V> {
  final CacheLog log;
  private volatile @Nullable ChangeListener<K, V> listener;

  public Audience(CacheLog log) {
    this.log = log;
  }

  public void setListener(@Nullable ChangeListener<K, V> listener) {
    this.listener = listener;
  }

  public boolean isEmpty() {
    return listener == null;
  }

  public boolean hears(Change change) {
    ChangeListener<K, V> current = listener;
    return current != null && current.wants(change);
  }

  /** See {@link ChangeListener#holdsCallers}. */
  public boolean holdsCallers() {
    ChangeListener<K, V> current = listener;
    return current != null && current.holdsCallers();
  }

  /** See {@link ChangeListener#waitsForStale}. */
  public boolean waitsForStale() {
    ChangeListener<K, V> current = listener;
    return current != null && current.waitsForStale();
  }

  void tell(Notice<K, V> notice) {
    ChangeListener<K, V> current = listener;
    if (current != null) {
      current.onChange(notice.change, notice.entryKey, notice.oldValue, notice.newValue);
    }
  }
}
