package dev.larder.offheap;

import dev.larder.jcache.LarderConfiguration;
import dev.larder.testing.TierContract;

class OffHeapContractTest extends TierContract {
  @Override
  protected void addTier(LarderConfiguration<?, ?> configuration) {
    configuration.setOffHeapSize(64 << 20);
  }

  @Override
  protected boolean expiresUnseen() {
    return false;
  }

  @Override
  protected boolean outlastsCache() {
    return false;
  }
}
