package dev.larder.hibernate;

import static java.util.stream.Collectors.toUnmodifiableMap;

import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.hibernate.cache.CacheException;
import org.hibernate.cache.cfg.spi.DomainDataCachingConfig;
import org.hibernate.cache.cfg.spi.DomainDataRegionConfig;
import org.hibernate.cache.spi.DomainDataRegion;
import org.hibernate.cache.spi.access.AccessType;
import org.hibernate.cache.spi.access.CollectionDataAccess;
import org.hibernate.cache.spi.access.EntityDataAccess;
import org.hibernate.cache.spi.access.NaturalIdDataAccess;
import org.hibernate.metamodel.model.domain.NavigableRole;

/** A region of entities, collections and natural ids. */
final class DataRegion extends BaseRegion implements DomainDataRegion {
  final RegionLocks locks = new RegionLocks(this, timing);

  private final Map<NavigableRole, EntityDataAccess> entities;
  private final Map<NavigableRole, CollectionDataAccess> collections;
  private final Map<NavigableRole, NaturalIdDataAccess> naturalIds;

  DataRegion(Parts parts, DomainDataRegionConfig config, Mapping mapping) {
    super(parts);
    entities = byRole(config.getEntityCaching(), each -> new EntityAccess(this, each, mapping));
    collections =
        byRole(config.getCollectionCaching(), each -> new CollectionAccess(this, each, mapping));
    naturalIds = byRole(config.getNaturalIdCaching(), each -> new NaturalIdAccess(this, each));
  }

  private <C extends DomainDataCachingConfig, A> Map<NavigableRole, A> byRole(
      List<C> configs, Function<C, A> access) {
    for (C config : configs) {
      if (config.getAccessType() == AccessType.TRANSACTIONAL) {
        throw new CacheException(
            "The cache '%s' takes no part in JTA transactions; cache %s as READ_WRITE"
                .formatted(cacheName(), config.getNavigableRole().getFullPath()));
      }
    }
    return configs.stream()
        .collect(toUnmodifiableMap(C::getNavigableRole, access, (first, same) -> first));
  }

  private <A> A accessOf(Map<NavigableRole, A> accesses, NavigableRole role) {
    A access = accesses.get(role);
    if (access == null) {
      throw new IllegalArgumentException(
          "The cache '%s' does not hold %s".formatted(cacheName(), role.getFullPath()));
    }
    return access;
  }

  @Override
  public EntityDataAccess getEntityDataAccess(NavigableRole role) {
    return accessOf(entities, role);
  }

  @Override
  public CollectionDataAccess getCollectionDataAccess(NavigableRole role) {
    return accessOf(collections, role);
  }

  @Override
  public NaturalIdDataAccess getNaturalIdDataAccess(NavigableRole role) {
    return accessOf(naturalIds, role);
  }
}
