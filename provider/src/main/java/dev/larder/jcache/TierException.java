package dev.larder.jcache;

import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/**
 * A change has failed because the disk or Redis has, and not because of its key or value. It may or
 * may not have been made. This node serves the entry's old value no more, and deletes it when it
 * can, so a caller that only caches can go on.
 */
public class TierException extends CacheException {
  private static final long serialVersionUID = 1;

  /** Creates an exception whose message names the cache. */
  public TierException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
