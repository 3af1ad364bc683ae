package dev.larder.disk;

import dev.larder.internal.tier.Tier;
import dev.larder.internal.tier.TierProvider;
import dev.larder.jcache.LarderConfiguration;
import java.io.IOException;
import java.nio.file.Path;
import javax.cache.CacheException;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;

/** Opens disk tiers. It is public only for {@link java.util.ServiceLoader}. */
public final class DiskTierProvider implements TierProvider {
  @Override
  public String kind() {
    return "disk";
  }

  @Override
  public Tier open(
      String cache, LarderConfiguration<?, ?> configuration, Object manager, Tier.Owner owner) {
    Path parent = configuration.getDiskDirectory().orElseThrow();
    try {
      RocksDB.loadLibrary();
      Folder folder = Folder.open(parent, cache, configuration.isDiskPersistent());
      try {
        return new DiskTier(cache, folder, configuration, owner);
      } catch (Throwable failure) {
        folder.close(/* delete= */ !configuration.isDiskPersistent());
        throw failure;
      }
    } catch (IOException | RocksDBException | LinkageError e) {
      throw new CacheException(
          "Cannot open the disk tier of the cache '%s' in %s: %s"
              .formatted(cache, parent, e.getClass() == IOException.class ? e.getMessage() : e),
          e);
    }
  }
}
