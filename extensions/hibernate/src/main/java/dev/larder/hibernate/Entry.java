package dev.larder.hibernate;

import dev.larder.jcache.Codec;
import org.jspecify.annotations.Nullable;

/**
 * What a region's cache holds under a key: a mark, and state unless the key is locked or none is
 * known. Its fields are a stored format.
 *
 * @param soleLocker the token of a lock that has met no other change, and so may store its state
 * @param since when the transaction that read the state began, by the clock {@code clockId}
 * @param shape tells the state of one mapping from that of another
 */
record Entry(
    Mark mark,
    long soleLocker,
    @Nullable Object state,
    @Nullable Object version,
    long since,
    long clockId,
    int shape)
    implements Codec.Exempt {
  static final long NOBODY = 0;

  static Entry empty(Mark mark, long soleLocker) {
    return new Entry(mark, soleLocker, null, null, 0, 0, 0);
  }

  /** Returns state that a transaction of this node has read or written. */
  static Entry of(Transaction by, Object state, @Nullable Object version, int shape) {
    return new Entry(Mark.NONE, NOBODY, state, version, by.start(), by.clockId(), shape);
  }

  Entry under(Mark other) {
    return new Entry(other, NOBODY, state, version, since, clockId, shape);
  }
}
