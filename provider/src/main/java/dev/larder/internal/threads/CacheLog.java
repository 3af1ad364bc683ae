package dev.larder.internal.threads;

import org.jspecify.annotations.Nullable;

/** Logs for one cache, and names it in each line. A native cache may have no name. */
public record CacheLog(String cache) {
  public void warn(String what, @Nullable Throwable failure) {
    Failures.log(cache.isEmpty() ? what : "The cache '" + cache + "': " + what, failure);
  }
}
