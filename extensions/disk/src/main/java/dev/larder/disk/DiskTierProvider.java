package dev.larder.disk;

import dev.larder.internal.tier.Tier;
import dev.larder.internal.tier.TierKind;
import dev.larder.internal.tier.TierProvider;
import dev.larder.jcache.LarderConfiguration;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import javax.cache.CacheException;
import org.rocksdb.RocksDBException;

/** Opens disk tiers. It is public only for {@link java.util.ServiceLoader}. */
public final class DiskTierProvider implements TierProvider {
  @Override
  public TierKind kind() {
    return TierKind.DISK;
  }

  @Override
  public Tier open(
      String cache, LarderConfiguration<?, ?> configuration, Object manager, Tier.Owner owner) {
    Path parent = configuration.getDiskDirectory().orElseThrow();
    try {
      NativeLibrary.load();
      return new DiskTier(new Placement(parent, cache).open(configuration, owner));
    } catch (IOException | RocksDBException | LinkageError e) {
      throw failure("open", cache, parent, e);
    }
  }

  @Override
  public boolean destroy(String cache, LarderConfiguration<?, ?> configuration) {
    Path parent = configuration.getDiskDirectory().orElseThrow();
    try {
      if (Files.isDirectory(parent)) {
        new Placement(parent, cache).destroy();
      }
      return true;
    } catch (IOException e) {
      throw failure("delete", cache, parent, e);
    }
  }

  private static CacheException failure(String what, String cache, Path parent, Throwable cause) {
    boolean ours = cause.getClass() == IOException.class || cause instanceof Folder.InUse;
    return new CacheException(
        "Cannot %s the disk tier of the cache '%s' in %s: %s"
            .formatted(what, cache, parent, ours ? cause.getMessage() : cause),
        cause);
  }
}
