package dev.larder.internal.engine.mutation;

import dev.larder.internal.engine.claims.Claim;
import dev.larder.internal.engine.claims.PendingLoad;
import dev.larder.internal.engine.segment.Clock;
import dev.larder.internal.engine.segment.Segment;
import dev.larder.internal.expiry.Lifetimes;
import dev.larder.internal.node.Node;
import dev.larder.internal.threads.Gate;
import org.jspecify.annotations.Nullable;

/**
 * One operation on one key. A subclass says in {@link #decide} what it wants given the current
 * value; {@link Pipeline} does the rest, and keeps its working state here, where loads and tiers
 * see it too. Used once.
 */
public abstract class Mutation<K, V> {
  /** In place of a lifetime: ask the cache's {@link Lifetimes}. */
  static final long BY_POLICY = -2;

  /** What a mutation has decided. */
  public enum Action {
    NONE,
    /** Counts as a read of the entry. */
    TOUCH,
    STORE,
    REMOVE
  }

  public final K key;
  public Action action = Action.NONE;

  /** The value as the caller gave it. It may be known before {@link #decide}. */
  public @Nullable V value;

  /** Whether the change mirrors the system of record, and so is neither written nor counted. */
  public boolean loaded;

  /** Whether finding the key counts as a hit, and not finding it as a miss. */
  public boolean lookup;

  public boolean ownLifetime;
  public long lifetime = BY_POLICY;

  // What the pipeline found and prepared.
  public int hash;
  public @Nullable Node seen;
  public @Nullable V previous;
  public @Nullable K storedKey;
  public @Nullable V storedValue;
  public int weight = 1;
  @Nullable Claim claim;
  boolean latched;
  private boolean awaitedExpiry;

  /** The cache's time, if the last step happened to read it. The next may then do without. */
  public long time = Clock.UNREAD;

  /** How long it has waited for other threads' claims, in nanoseconds. */
  public long waited;

  /** Whether {@link TierSteps#reserve} found another node loading the key. */
  public boolean busyElsewhere;

  /** Whether the tier says that a load has found nothing, lately or while this one waited. */
  public boolean absentElsewhere;

  /** Whether it is a removal because the source lacks the key, which may be remembered. */
  public boolean lacked;

  /** An expired value that the tier still has, if the cache serves such. */
  public @Nullable Stale<V> stale;

  /** Whether other nodes have an entry that this one cannot read, and so sees no value of. */
  public boolean unreadable;

  public TierSteps.@Nullable Work tierWork;

  /** The load whose result this is. Once that has ended, the mutation does nothing. */
  public @Nullable PendingLoad<V> load;

  protected Mutation(K key) {
    this.key = key;
  }

  /**
   * Calls {@link #store}, {@link #delete}, {@link #touch} or none of them. Runs exactly once.
   *
   * @param current the stored instance, or null if the key is absent or expired
   */
  protected abstract void decide(@Nullable V current);

  /** Whether {@link #decide} runs no user's code, and so may be called under the segment lock. */
  protected boolean isPlain() {
    return false;
  }

  /**
   * Returns a stored instance that a user's function was shown. If the function gives it back after
   * it has left the cache, it stays out: a removal listener may have closed it.
   */
  protected @Nullable V origin() {
    return null;
  }

  /** Whether it stores a value whatever is there. */
  public boolean isUnconditionalPut() {
    return false;
  }

  /** Whether its caller may have meant to be rid of a value that is there. */
  public boolean mayReplace() {
    return !loaded;
  }

  /** Whether its caller is worse off if the key was evicted. */
  public boolean asksForValue() {
    return !loaded;
  }

  /** How long a loaded value waits for a claim on its key before it is left unstored. */
  protected long patience() {
    return Long.MAX_VALUE;
  }

  /** Whether a load of the key that is under way has the better claim to be fresh. */
  protected boolean yieldsToLoads() {
    return false;
  }

  /** As {@link Segment#expiryToAwait}, but it holds each mutation up once at most. */
  public final @Nullable Gate expiryToAwait(Segment<K, V> segment) {
    Gate expiry = awaitedExpiry ? null : segment.expiryToAwait(hash);
    awaitedExpiry |= expiry != null;
    return expiry;
  }

  protected final void store(V newValue) {
    action = Action.STORE;
    value = newValue;
  }

  protected final void storeLoaded(V newValue) {
    store(newValue);
    loaded = true;
  }

  protected final void delete() {
    action = Action.REMOVE;
    value = null;
  }

  protected final void deleteAsLacked() {
    delete();
    loaded = true;
    lacked = true;
  }

  protected final void touch() {
    action = Action.TOUCH;
  }

  protected final void countAsLookup() {
    lookup = true;
  }

  public final K key() {
    return key;
  }

  /** Returns the value to store, as the caller gave it; null for a removal. */
  public final @Nullable V value() {
    return value;
  }

  /** Returns the stored instance that the mutation found. */
  public final @Nullable V previous() {
    return previous;
  }

  /** Whether the mutation chose to store or remove. */
  public final boolean isChange() {
    return action == Action.STORE || action == Action.REMOVE;
  }

  /** Whether a mutation that changes nothing counts for eviction, as every hit does. */
  public final boolean isUse() {
    return lookup || action == Action.TOUCH;
  }

  /** Whether the mutation turned out to be no more than a counted read. */
  public final boolean isRead() {
    return lookup && action == Action.TOUCH;
  }
}
