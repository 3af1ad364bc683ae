package dev.larder.hibernate;

import org.hibernate.cache.cfg.spi.NaturalIdDataCachingConfig;
import org.hibernate.cache.internal.DefaultCacheKeysFactory;
import org.hibernate.cache.spi.access.NaturalIdDataAccess;
import org.hibernate.cache.spi.access.SoftLock;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.persister.entity.EntityPersister;

/** One hierarchy's ids, by their natural ids. */
final class NaturalIdAccess extends Access implements NaturalIdDataAccess {
  /** The entities themselves may be in the same region. */
  private final String keyRole;

  NaturalIdAccess(DataRegion region, NaturalIdDataCachingConfig config) {
    super(region, config, null);
    keyRole = role + "##NaturalId";
  }

  @Override
  int findShape() {
    return 0;
  }

  @Override
  public Object generateCacheKey(
      Object values, EntityPersister persister, SharedSessionContractImplementor session) {
    Object own = DefaultCacheKeysFactory.staticCreateNaturalIdKey(values, persister, session);
    return Key.of(
        keyRole,
        session.getTenantIdentifier(),
        DefaultCacheKeysFactory.staticGetNaturalIdValues(own));
  }

  @Override
  public Object getNaturalIdValues(Object key) {
    return ((Key) key).id();
  }

  @Override
  public boolean insert(SharedSessionContractImplementor session, Object key, Object id) {
    return false;
  }

  @Override
  public boolean afterInsert(SharedSessionContractImplementor session, Object key, Object id) {
    return storeInserted(session, key, id, null);
  }

  @Override
  public boolean update(SharedSessionContractImplementor session, Object key, Object id) {
    return false;
  }

  @Override
  public boolean afterUpdate(
      SharedSessionContractImplementor session, Object key, Object id, SoftLock lock) {
    return storeUpdated(session, key, id, null, lock);
  }
}
