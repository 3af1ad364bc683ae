package dev.larder.internal.jcache;

/** What {@code unwrap} does for managers, caches and entries. */
final class Unwrapping {
  private Unwrapping() {}

  static <T> T cast(Object self, Class<T> type) {
    if (!type.isInstance(self)) {
      throw new IllegalArgumentException(
          "Cannot unwrap " + self.getClass().getName() + " to " + type.getName());
    }
    return type.cast(self);
  }
}
