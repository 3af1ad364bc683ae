package dev.larder.redis.link;

import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Every master that may have keys, for a walk over all of them.
 *
 * @param slots what the masters say of their own slots; null if keys may be moving between them
 */
public record Census(List<Session> sessions, @Nullable Set<String> slots) {
  /** Whether no key can have changed masters between an earlier census and this one. */
  public boolean isUnchangedSince(Census earlier) {
    return slots != null && slots.equals(earlier.slots);
  }
}
