package dev.larder.jcache;

/** Makes the copies for a cache that stores by value, in place of Java serialization. */
@FunctionalInterface
public interface Copier {
  /**
   * Returns an equal object of the same class that shares no mutable state with the original. It is
   * called for keys and values, on any thread, but not for the JDK's immutable value types.
   */
  Object copy(Object original);
}
