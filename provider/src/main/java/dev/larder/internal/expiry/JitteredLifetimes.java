package dev.larder.internal.expiry;

import dev.larder.internal.node.FullNode;

/** Lifetimes with each that counts from a write shortened. Those after a use stay as they are. */
public final class JitteredLifetimes<K, V> implements Lifetimes<K, V> {
  private final Lifetimes<K, V> exact;
  private final Jitter jitter;

  /** Whether a write only starts the same wait that a read does. */
  private final boolean writesAreUses;

  public JitteredLifetimes(Lifetimes<K, V> exact, Jitter jitter) {
    this.exact = exact;
    this.jitter = jitter;
    writesAreUses = !exact.isCustom() && exact.movesOnRead();
  }

  /** Whether there is anything to shorten. */
  public static boolean affects(Lifetimes<?, ?> lifetimes) {
    return lifetimes.isCustom()
        || (lifetimes.movesOnRead()
            ? lifetimes.limitAfterWrite() != FOREVER
            : !lifetimes.isEternal());
  }

  @Override
  public long onCreate(K key, V value) {
    return afterWrite(exact.onCreate(key, value));
  }

  @Override
  public long onUpdate(K key, V value) {
    return afterWrite(exact.onUpdate(key, value));
  }

  private long afterWrite(long lifetime) {
    return writesAreUses ? lifetime : jitter.shorten(lifetime);
  }

  @Override
  public long onRead(K key, V value) {
    return exact.onRead(key, value);
  }

  @Override
  public long given(long lifetime) {
    return jitter.shorten(lifetime);
  }

  @Override
  public long limitAfterWrite(FullNode entry) {
    return jitter.shortenFor(entry, exact.limitAfterWrite());
  }

  @Override
  public long limitAfterWrite() {
    return exact.limitAfterWrite();
  }

  @Override
  public boolean outlastsWrites() {
    return exact.outlastsWrites();
  }

  @Override
  public boolean updatesLikeCreations() {
    return exact.updatesLikeCreations();
  }

  @Override
  public boolean isCustom() {
    return exact.isCustom();
  }

  @Override
  public boolean isEternal() {
    return exact.isEternal();
  }

  @Override
  public boolean movesOnRead() {
    return exact.movesOnRead();
  }
}
