package dev.larder.offheap;

import dev.larder.jcache.LarderConfiguration;
import dev.larder.testing.LoadingContract;

class OffHeapLoadingTest extends LoadingContract {
  @Override
  protected void addTier(LarderConfiguration<?, ?> configuration) {
    configuration.setOffHeapSize(1 << 20).setMaximumSize(2);
  }
}
