package dev.larder.internal.node;

/**
 * What a cache still knows of a key that has no entry: a value that has expired, or that the source
 * lacks the key. It is weighed, queued and scheduled as an entry is, but lies in another table. Its
 * time of writing is the moment at which the value expired.
 */
public final class Remnant extends FullNode {
  /** The value of an absence. */
  public static final Object NOTHING = new Object();

  public final boolean isAbsence;

  public Remnant(int hash, Object key, Object value) {
    super(hash, key, value);
    isAbsence = value == NOTHING;
  }
}
