package dev.larder.disk;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.tier.Tier;
import dev.larder.jcache.LarderConfiguration;
import dev.larder.jcache.TierException;
import java.io.IOException;
import java.nio.file.Path;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;
import org.rocksdb.RocksDBException;

/**
 * One cache's part of a store: the keys that begin with its prefix, which in its own store is
 * empty.
 */
final class Shelf {
  final String cache;
  final Tier.Owner owner;
  final DiskEvictor evictor;

  /** Changes, under the store's locks, when the cache is cleared in a store that has failed. */
  volatile String prefix;

  /** Of a persistent cache in a shared store. */
  @Nullable Path label;

  /** Null while the database is not open. Written under the store's locks. */
  volatile @Nullable RecordStore records;

  volatile boolean closed;

  private @Nullable Store store;

  Shelf(String cache, String prefix, LarderConfiguration<?, ?> configuration, Tier.Owner owner) {
    this.cache = cache;
    this.prefix = prefix;
    this.owner = owner;
    evictor = new DiskEvictor(configuration.getDiskSize(), configuration.getDiskEntries(), owner);
  }

  /** Returns a shelf that holds nothing, and serves only to have a shared store open. */
  static Shelf standIn(String cache) {
    return new Shelf(cache, Labels.newPrefix(), new LarderConfiguration<>(), new NoHeap());
  }

  private static final class NoHeap implements Tier.Owner {
    @Override
    public long now() {
      return 0;
    }

    @Override
    public boolean isOnHeap(String address) {
      return false;
    }

    @Override
    public boolean keepsCopies() {
      return false;
    }

    @Override
    public void invalidate(String address) {}

    @Override
    public void invalidateAll() {}

    @Override
    public void evicted(String address) {}
  }

  void placeIn(Store home) throws IOException {
    store = home;
    if (label != null) {
      Labels.write(label);
    }
  }

  Store store() {
    return requireNonNull(store);
  }

  void open(Database database) throws RocksDBException {
    evictor.reset();
    records = new RecordStore(database, prefix);
  }

  void requireOpen() {
    if (closed) {
      throw new IllegalStateException("The cache '" + cache + "' is closed");
    }
  }

  CacheException refusal(Exception cause) {
    return new TierException(
        "The disk tier of the cache '" + cache + "' has failed: " + cause.getMessage(), cause);
  }
}
