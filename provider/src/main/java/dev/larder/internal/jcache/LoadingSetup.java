package dev.larder.internal.jcache;

import dev.larder.internal.engine.Options;
import dev.larder.internal.engine.segment.Retention;
import dev.larder.internal.expiry.JitteredLifetimes;
import dev.larder.internal.expiry.Lifetimes;
import dev.larder.jcache.LarderConfiguration;

/** Gives a cache the options by which its loads outlast their source. */
final class LoadingSetup {
  private LoadingSetup() {}

  /** Call once the options have their lifetimes and their age for a refresh. */
  static void addTo(Options<?, ?> options, LarderConfiguration<?, ?> configuration) {
    options.retention =
        Retention.of(
            configuration.getStaleIfError().orElse(null),
            configuration.getCacheAbsent().orElse(null));
    configuration.getLoadTimeout().ifPresent(time -> options.loadTimeout = Lifetimes.nanos(time));
    options.jitter = configuration.getExpiryJitter();
    options.refreshBatch = configuration.getRefreshBatchSize().orElse(0);

    boolean refreshes = options.refreshAfter != Lifetimes.FOREVER;
    demand(
        options,
        options.retention.stale() == 0 || !options.lifetimes.isEternal(),
        "stale-if-error, but its entries never expire; give it expire-after-write or an expiry policy");
    demand(
        options,
        options.jitter == 0 || refreshes || JitteredLifetimes.affects(options.lifetimes),
        "expiry-jitter, but no time to shorten; give it expire-after-write or refresh-after-write");
    demand(
        options,
        options.refreshBatch == 0 || (refreshes && configuration.isReadThrough()),
        "a refresh-batch-size; give it refresh-after-write and a read-through loader too");
  }

  private static void demand(Options<?, ?> options, boolean holds, String otherwise) {
    if (!holds) {
      throw new IllegalArgumentException("The cache '" + options.name + "' has " + otherwise);
    }
  }
}
