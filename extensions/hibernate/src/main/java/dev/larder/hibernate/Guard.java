package dev.larder.hibernate;

/** What a transaction locks before it changes the database: a key, a region or a table. */
interface Guard {
  /** Names its cache, for messages. */
  String cacheName();

  /** Places or renews a lock. Throws {@link javax.cache.CacheException} if it may not be there. */
  void lock(long token);

  /** Notes a change and takes a lock away, if it is there. What fails is made up for later. */
  void release(long token);
}
