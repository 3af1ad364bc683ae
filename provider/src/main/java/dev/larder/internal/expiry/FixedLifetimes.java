package dev.larder.internal.expiry;

/** Lifetimes that are the same for every entry, and cost no call into a user's code. */
public record FixedLifetimes<K, V>(long create, long update, long read, long limitAfterWrite)
    implements Lifetimes<K, V> {

  public FixedLifetimes(long create, long update, long read) {
    this(create, update, read, FOREVER);
  }

  /** Entries never expire. */
  public static <K, V> FixedLifetimes<K, V> eternal() {
    return new FixedLifetimes<>(FOREVER, KEEP, KEEP);
  }

  /** Entries expire after a write or after any use, whichever deadline is the earlier. */
  public static <K, V> FixedLifetimes<K, V> after(long write, long access) {
    if (access < write) {
      return new FixedLifetimes<>(access, access, access, write);
    }
    return write == FOREVER ? eternal() : new FixedLifetimes<>(write, write, KEEP);
  }

  @Override
  public long onCreate(K key, V value) {
    return create;
  }

  @Override
  public long onUpdate(K key, V value) {
    return update;
  }

  @Override
  public long onRead(K key, V value) {
    return read;
  }

  @Override
  public boolean outlastsWrites() {
    return create != 0 && update != 0;
  }

  @Override
  public boolean updatesLikeCreations() {
    return isEternal() || (create == update && create > 0);
  }

  @Override
  public boolean isCustom() {
    return false;
  }

  @Override
  public boolean movesOnRead() {
    return read != KEEP;
  }

  @Override
  public boolean isEternal() {
    return create == FOREVER && update == KEEP && read == KEEP && limitAfterWrite == FOREVER;
  }
}
