package dev.larder.internal.tier;

import dev.larder.jcache.TierException;

/** A shared tier could not do what it was asked, or may not have. */
public final class TierFailure extends TierException {
  private static final long serialVersionUID = 1;

  public TierFailure(String message) {
    super(message, null);
  }
}
