package dev.larder.disk;

import dev.larder.jcache.LarderConfiguration;
import dev.larder.testing.TierContract;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;

class DiskContractTest extends TierContract {
  @TempDir Path directory;

  @Override
  protected void addTier(LarderConfiguration<?, ?> configuration) {
    configuration.setDiskDirectory(directory).setDiskPersistent(true);
  }

  @Override
  protected boolean expiresUnseen() {
    return false;
  }
}
