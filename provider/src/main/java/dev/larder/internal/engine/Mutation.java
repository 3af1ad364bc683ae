package dev.larder.internal.engine;

import dev.larder.internal.node.Node;
import org.jspecify.annotations.Nullable;

/**
 * One operation on one key. A subclass says in {@link #decide} what it wants given the current
 * value; {@link Pipeline} does the rest, and keeps its working state here. Used once.
 */
public abstract class Mutation<K, V> {
  /** In place of a lifetime: ask the cache's {@link Lifetimes}. */
  static final long BY_POLICY = -2;

  enum Action {
    NONE,
    /** Counts as a read of the entry. */
    TOUCH,
    STORE,
    REMOVE
  }

  final K key;
  Action action = Action.NONE;

  /** The value as the caller gave it. It may be known before {@link #decide}. */
  @Nullable V value;

  /** Whether the change mirrors the system of record, and so is neither written nor counted. */
  boolean loaded;

  /** Whether finding the key counts as a hit, and not finding it as a miss. */
  boolean lookup;

  boolean ownLifetime;
  long lifetime = BY_POLICY;

  // What the pipeline found and prepared.
  int hash;
  @Nullable Node seen;
  @Nullable V previous;
  @Nullable K storedKey;
  @Nullable V storedValue;
  int weight = 1;
  @Nullable Claim claim;
  boolean thinlyClaimed;
  @Nullable Passage passage;
  boolean awaitedExpiry;

  /** The load whose result this is. Once that has ended, the mutation does nothing. */
  @Nullable Load<V> load;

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

  /** Whether it stores a value whatever is there, and its caller does not ask what was. */
  boolean isMerePut() {
    return false;
  }

  /** Whether its caller is worse off if the key was evicted. */
  boolean asksForValue() {
    return !loaded;
  }

  /** How long a loaded value waits for a claim on its key before it is left unstored. */
  long patience() {
    return Long.MAX_VALUE;
  }

  /** Whether a load of the key that is under way has the better claim to be fresh. */
  boolean yieldsToLoads() {
    return false;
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

  /** Whether the mutation turned out to be no more than a counted read. */
  final boolean isRead() {
    return lookup && action == Action.TOUCH;
  }
}
