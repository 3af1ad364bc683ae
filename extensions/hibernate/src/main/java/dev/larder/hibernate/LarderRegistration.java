package dev.larder.hibernate;

import java.util.List;
import org.hibernate.boot.registry.StandardServiceRegistryBuilder;
import org.hibernate.boot.registry.selector.SimpleStrategyRegistrationImpl;
import org.hibernate.boot.registry.selector.StrategyRegistration;
import org.hibernate.boot.registry.selector.StrategyRegistrationProvider;
import org.hibernate.cache.spi.RegionFactory;
import org.hibernate.cfg.AvailableSettings;
import org.hibernate.service.spi.ServiceContributor;

/**
 * Makes {@link LarderRegionFactory} known to Hibernate, which loads this class as a service. It
 * also makes it the default, since Hibernate turns caching off when it finds two factories and no
 * setting.
 */
public final class LarderRegistration implements StrategyRegistrationProvider, ServiceContributor {
  private static final String SHORT_NAME = "larder";

  /** For Hibernate's service loader. */
  public LarderRegistration() {}

  @Override
  public Iterable<StrategyRegistration<?>> getStrategyRegistrations() {
    return List.of(
        new SimpleStrategyRegistrationImpl<>(
            RegionFactory.class, LarderRegionFactory.class, SHORT_NAME));
  }

  @Override
  public void contribute(StandardServiceRegistryBuilder registry) {
    if (registry.getSettings().get(AvailableSettings.CACHE_REGION_FACTORY) == null) {
      registry.applySetting(AvailableSettings.CACHE_REGION_FACTORY, SHORT_NAME);
    }
  }
}
