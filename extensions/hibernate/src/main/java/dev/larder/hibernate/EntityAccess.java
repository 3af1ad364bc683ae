package dev.larder.hibernate;

import org.hibernate.cache.cfg.spi.EntityDataCachingConfig;
import org.hibernate.cache.internal.DefaultCacheKeysFactory;
import org.hibernate.cache.spi.access.AccessType;
import org.hibernate.cache.spi.access.EntityDataAccess;
import org.hibernate.cache.spi.access.SoftLock;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.persister.entity.EntityPersister;
import org.jspecify.annotations.Nullable;

/** The state of one hierarchy's entities. It is stored only after the commit. */
final class EntityAccess extends Access implements EntityDataAccess {
  private final Mapping mapping;

  EntityAccess(DataRegion region, EntityDataCachingConfig config, Mapping mapping) {
    super(
        region,
        config,
        config.getVersionComparatorAccess() == null
            ? null
            : config.getVersionComparatorAccess().get());
    this.mapping = mapping;
  }

  @Override
  int findShape() {
    return mapping.shapeOf(role);
  }

  @Override
  public Object generateCacheKey(
      Object id,
      EntityPersister persister,
      SessionFactoryImplementor factory,
      @Nullable String tenant) {
    Object own = DefaultCacheKeysFactory.staticCreateEntityKey(id, persister, factory, null);
    return Key.of(role, tenant, DefaultCacheKeysFactory.staticGetEntityId(own));
  }

  @Override
  public Object getCacheKeyId(Object key) {
    return ((Key) key).id();
  }

  @Override
  public boolean insert(
      SharedSessionContractImplementor session, Object key, Object value, Object version) {
    return false;
  }

  @Override
  public boolean afterInsert(
      SharedSessionContractImplementor session, Object key, Object value, Object version) {
    return storeInserted(session, key, value, version);
  }

  @Override
  public boolean update(
      SharedSessionContractImplementor session,
      Object key,
      Object value,
      Object version,
      Object previousVersion) {
    if (getAccessType() == AccessType.READ_ONLY) {
      throw new UnsupportedOperationException(
          "A %s cannot be updated, since the cache '%s' holds it as READ_ONLY"
              .formatted(role, region.cacheName()));
    }
    return false;
  }

  @Override
  public boolean afterUpdate(
      SharedSessionContractImplementor session,
      Object key,
      Object value,
      Object version,
      Object previousVersion,
      SoftLock lock) {
    return storeUpdated(session, key, value, version, lock);
  }
}
