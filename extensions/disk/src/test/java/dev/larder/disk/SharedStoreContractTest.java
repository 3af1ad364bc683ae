package dev.larder.disk;

import dev.larder.jcache.LarderConfiguration;
import dev.larder.testing.TierContract;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import javax.cache.CacheManager;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** The contract of tiers, for caches that share a store. */
class SharedStoreContractTest extends TierContract {
  @TempDir static Path directory;
  private static CacheManager crowd;

  @BeforeAll
  static void takeTheStoresOfTheirOwn() {
    crowd = Disks.manager(directory);
    for (int index = 0; index <= Placement.MOST_OWN_STORES; index++) {
      crowd.createCache("crowd" + index, new LarderConfiguration<>().setDiskPersistent(true));
    }
  }

  @AfterAll
  static void closeThem() {
    crowd.close();
  }

  /** Without its label, what an earlier test has stored is nobody's. */
  @BeforeEach
  void forgetEarlierCaches() throws IOException {
    for (Path file : Disks.files(directory)) {
      if (Trees.nameOf(file).matches("larder-(?!crowd).*\\.[0-9a-f]{12}")) {
        Files.delete(file);
      }
    }
  }

  @Override
  protected void addTier(LarderConfiguration<?, ?> configuration) {
    configuration.setDiskDirectory(directory).setDiskPersistent(true);
  }

  @Override
  protected boolean expiresUnseen() {
    return false;
  }
}
