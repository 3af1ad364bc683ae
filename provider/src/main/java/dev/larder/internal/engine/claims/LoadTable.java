package dev.larder.internal.engine.claims;

import dev.larder.internal.node.Node;
import dev.larder.internal.table.Table;
import org.jspecify.annotations.Nullable;

/** The loads in flight in one segment, one for a key. All but the queries need the segment lock. */
public final class LoadTable<V> {
  private final ClaimTable claims;
  private final Table<PendingLoad<V>> table;

  public LoadTable(ClaimTable claims, boolean weakKeys) {
    this.claims = claims;
    table = new Table<>(claims.nodes, weakKeys);
  }

  public int size() {
    return table.size();
  }

  public @Nullable PendingLoad<V> find(int hash, Object key) {
    return table.size() == 0 ? null : table.find(hash, key);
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
    table.add(load);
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
      table.remove(load);
      load.open();
    }
  }

  /** Ends a load that a write has made out of date, if there is one. */
  public void beat(@Nullable PendingLoad<V> load) {
    if (load != null) {
      end(load, PendingLoad.Outcome.BEATEN);
    }
  }

  public void beatAll() {
    table.toList().forEach(this::beat);
  }

  /** Otherwise refreshes that never end would keep keys and values beyond the bound. */
  public void endRefreshOf(Node departed) {
    PendingLoad<V> refresh =
        table.size() == 0
            ? null
            : table.findInChain(departed.hash, load -> load.refreshes == departed);
    if (refresh != null) {
      end(refresh, PendingLoad.Outcome.ABANDONED);
    }
  }
}
