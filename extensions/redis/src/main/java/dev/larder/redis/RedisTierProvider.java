package dev.larder.redis;

import dev.larder.internal.tier.Tier;
import dev.larder.internal.tier.TierKind;
import dev.larder.internal.tier.TierProvider;
import dev.larder.jcache.LarderConfiguration;

/** Opens Redis tiers. It is public only for {@link java.util.ServiceLoader}. */
public final class RedisTierProvider implements TierProvider {
  @Override
  public TierKind kind() {
    return TierKind.REDIS;
  }

  @Override
  public Tier open(
      String cache, LarderConfiguration<?, ?> configuration, Object manager, Tier.Owner owner) {
    return new RedisTier(cache, configuration, manager, owner);
  }
}
