package dev.larder.spring;

import java.util.List;

/**
 * The settings of one cache, for IDEs alone: the configuration metadata names this as the type of a
 * map's values, from which they complete the keys under any cache's name. Nothing is bound to it.
 *
 * @param maximumSize The most entries that the heap holds.
 * @param maximumWeight The greatest total weight of the entries. It needs a weigher.
 * @param maximumMemory The most estimated bytes on the heap, such as 64MB, or 10% of the largest
 *     heap.
 * @param weigher The class that weighs an entry.
 * @param eviction Which entries a full cache gives up.
 * @param expireAfterWrite The lifetime of an entry after a write, such as 10m; or never.
 * @param expireAfterAccess The lifetime of an entry after a read or a write, such as 10m; or never.
 * @param refreshAfterWrite The age after which a read reloads the value in the background, such as
 *     1m.
 * @param refreshBatchSize How many refreshes go to the loader's loadAll together.
 * @param staleIfError For how long after its expiry a value is served if its load fails, such as
 *     1h.
 * @param loadTimeout How long a load may take, such as 2s.
 * @param cacheAbsent For how long a load that found nothing is remembered, such as 30s.
 * @param expiryJitter The most by which lifetimes are shortened at random, such as 10%.
 * @param clock Whether reads ask the system for the time, or expiry may be about 10 ms late.
 * @param storeByValue Whether keys and values are copied on the way in and out.
 * @param statistics Whether hits, misses and the rest are counted.
 * @param management Whether the configuration is shown in JMX.
 * @param loader The class that loads missing values, with read-through.
 * @param writer The class that is given each change, with write-through.
 * @param readThrough Whether a miss calls the loader.
 * @param writeThrough Whether a change calls the writer.
 * @param keyType The class that keys must have.
 * @param valueType The class that values must have.
 * @param copier The class that makes copies, in place of serialization.
 * @param listeners The classes of synchronous entry listeners.
 * @param declare Whether an exact name makes its cache at the start, or only tunes it.
 * @param offHeapSize The size of a tier in direct memory, such as 2GB, or none. It needs
 *     larder-offheap.
 * @param diskDirectory The directory of the disk tier, or none. It needs larder-disk.
 * @param diskSize The most bytes in the disk tier, such as 20GB.
 * @param diskEntries The most entries in the disk tier.
 * @param diskPersistent Whether the disk tier outlasts a restart.
 * @param redisUri The URI of the Redis tier; spring, for spring.data.redis; or none. It needs
 *     larder-redis.
 * @param redisPrefix What the keys in Redis begin with.
 * @param redisTimeout How long a call waits for Redis, such as 2s.
 * @param redisCredentials The class that supplies passwords and certificates for Redis.
 * @param codec The class that turns values into a tier's bytes, or none.
 * @param allowedClasses Patterns for the classes that may be read back from a tier.
 */
record CacheSettings(
    Long maximumSize,
    Long maximumWeight,
    String maximumMemory,
    String weigher,
    String eviction,
    String expireAfterWrite,
    String expireAfterAccess,
    String refreshAfterWrite,
    Integer refreshBatchSize,
    String staleIfError,
    String loadTimeout,
    String cacheAbsent,
    String expiryJitter,
    String clock,
    Boolean storeByValue,
    Boolean statistics,
    Boolean management,
    String loader,
    String writer,
    Boolean readThrough,
    Boolean writeThrough,
    String keyType,
    String valueType,
    String copier,
    List<String> listeners,
    Boolean declare,
    String offHeapSize,
    String diskDirectory,
    String diskSize,
    Long diskEntries,
    Boolean diskPersistent,
    String redisUri,
    String redisPrefix,
    String redisTimeout,
    String redisCredentials,
    String codec,
    List<String> allowedClasses) {}
