package dev.larder.internal.tier;

import javax.cache.CacheException;

/** A shared tier could not do what it was asked, or may not have. */
public final class TierFailure extends CacheException {
  private static final long serialVersionUID = 1;

  public TierFailure(String message) {
    super(message);
  }
}
