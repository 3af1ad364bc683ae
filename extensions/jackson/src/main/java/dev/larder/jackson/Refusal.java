package dev.larder.jackson;

import dev.larder.jcache.Codec;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Carries the reason why a value cannot be written or read out through Jackson's frames. */
final class Refusal extends RuntimeException {
  private static final long serialVersionUID = 1;

  Refusal(String reason) {
    super(reason);
  }

  Refusal(@Nullable String reason, Throwable cause) {
    super(reason, cause);
  }

  /** Returns the class of a name, or throws if the cache does not allow it. */
  static Class<?> unlessAllowed(String className, Codec.Context cache) {
    try {
      return cache.resolve(className);
    } catch (IOException e) {
      throw new Refusal(e.getMessage(), e);
    }
  }
}
