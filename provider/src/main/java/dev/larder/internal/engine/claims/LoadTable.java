package dev.larder.internal.engine.claims;

import dev.larder.internal.node.Node;
import dev.larder.internal.table.Table;
import org.jspecify.annotations.Nullable;

/** The loads in flight in one segment, one for a key. All but the queries need the segment lock. */
public final class LoadTable<V> {
  private final ClaimTable claims;
  private final boolean weakKeys;

  /** Most of the time there is one at most, and a field is far cheaper than a table. */
  private @Nullable PendingLoad<V> first;

  private volatile @Nullable Table<PendingLoad<V>> others;

  public LoadTable(ClaimTable claims, boolean weakKeys) {
    this.claims = claims;
    this.weakKeys = weakKeys;
  }

  public int size() {
    Table<PendingLoad<V>> table = others;
    return (first == null ? 0 : 1) + (table == null ? 0 : table.size());
  }

  /** Without the lock, the answer is a hint. */
  public @Nullable PendingLoad<V> find(int hash, Object key) {
    PendingLoad<V> load = first;
    if (load != null
        && load.hash == hash
        && (load.key == key || (!weakKeys && key.equals(load.key)))) {
      return load;
    }
    Table<PendingLoad<V>> table = others;
    return table == null ? null : table.find(hash, key);
  }

  /** Starts a load of a key that has none. */
  public PendingLoad<V> start(int hash, Object key) {
    return add(new PendingLoad<>(hash, key, /* isRefresh= */ false, null));
  }

  /** Starts a refresh of a key that has no load. It ends if the entry leaves. */
  public PendingLoad<V> startRefresh(int hash, Object key, @Nullable Node entry) {
    return add(new PendingLoad<>(hash, key, /* isRefresh= */ true, entry));
  }

  private PendingLoad<V> add(PendingLoad<V> load) {
    // A write through an open latch would not end the load.
    claims.thicken(load.hash);
    if (first == null) {
      first = load;
      return load;
    }
    Table<PendingLoad<V>> table = others;
    if (table == null) {
      table = new Table<>(claims.nodes, weakKeys);
    }
    table.add(load);
    others = table;
    return load;
  }

  /** Ends a load, unless it has ended, with a value, a failure, or for neither an absence. */
  public void answer(PendingLoad<V> load, @Nullable V value, @Nullable Throwable failure) {
    if (!load.isOpen()) {
      load.value = value;
      load.failure = failure;
      end(load, PendingLoad.Outcome.ANSWERED);
    }
  }

  /** Ends a load, unless it has ended. Its waiters wake, and without an answer they look again. */
  public void end(PendingLoad<V> load, PendingLoad.Outcome outcome) {
    if (!load.isOpen()) {
      load.outcome = outcome;
      remove(load);
      Followers<V> followers = load.followers();
      if (followers != null) {
        followers.countOut();
      }
      load.open();
    }
  }

  private void remove(PendingLoad<V> load) {
    Table<PendingLoad<V>> table = others;
    if (load == first) {
      first = null;
    } else if (table != null && table.remove(load) && table.size() == 0) {
      others = null;
    }
  }

  /** Ends a load that a write has made out of date, if there is one. */
  public void beat(@Nullable PendingLoad<V> load) {
    if (load != null) {
      end(load, PendingLoad.Outcome.BEATEN);
    }
  }

  public void beatAll() {
    beat(first);
    Table<PendingLoad<V>> table = others;
    if (table != null) {
      table.toList().forEach(this::beat);
    }
  }

  /** Otherwise refreshes that never end would keep keys and values beyond the bound. */
  public void endRefreshOf(Node departed) {
    PendingLoad<V> refresh = first;
    if (refresh == null || refresh.refreshes != departed) {
      Table<PendingLoad<V>> table = others;
      refresh =
          table == null
              ? null
              : table.findInChain(departed.hash, load -> load.refreshes == departed);
    }
    if (refresh != null) {
      end(refresh, PendingLoad.Outcome.ABANDONED);
    }
  }
}
