package dev.larder;

/** Says how much of a cache's maximum weight an entry takes. */
@FunctionalInterface
public interface Weigher<K, V> {
  /**
   * Returns the weight, in any unit. It is taken once, when the value is stored, and must not be
   * negative. An entry of weight 0 is never evicted.
   */
  int weigh(K key, V value);
}
