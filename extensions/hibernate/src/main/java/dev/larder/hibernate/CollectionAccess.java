package dev.larder.hibernate;

import org.hibernate.cache.cfg.spi.CollectionDataCachingConfig;
import org.hibernate.cache.internal.DefaultCacheKeysFactory;
import org.hibernate.cache.spi.access.CollectionDataAccess;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.persister.collection.CollectionPersister;
import org.jspecify.annotations.Nullable;

/** The elements of one collection role, by their owner's id. Only loads store them. */
final class CollectionAccess extends Access implements CollectionDataAccess {
  private final Mapping mapping;

  CollectionAccess(DataRegion region, CollectionDataCachingConfig config, Mapping mapping) {
    super(region, config, config.getOwnerVersionComparator());
    this.mapping = mapping;
  }

  @Override
  int findShape() {
    return mapping.shapeOfCollection(role);
  }

  @Override
  public Object generateCacheKey(
      Object id,
      CollectionPersister persister,
      SessionFactoryImplementor factory,
      @Nullable String tenant) {
    Object own = DefaultCacheKeysFactory.staticCreateCollectionKey(id, persister, factory, null);
    return Key.of(role, tenant, DefaultCacheKeysFactory.staticGetCollectionId(own));
  }

  @Override
  public Object getCacheKeyId(Object key) {
    return ((Key) key).id();
  }
}
