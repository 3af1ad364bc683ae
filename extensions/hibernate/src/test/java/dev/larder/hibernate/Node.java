package dev.larder.hibernate;

import dev.larder.hibernate.Model.Note;
import dev.larder.jcache.LarderCache;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.hibernate.Session;
import org.hibernate.SessionFactory;
import org.hibernate.boot.Metadata;
import org.hibernate.boot.MetadataSources;
import org.hibernate.boot.registry.StandardServiceRegistryBuilder;
import org.hibernate.cache.spi.CacheImplementor;

/** One instance of an application. */
final class Node implements AutoCloseable {
  final SessionFactory factory;

  Node(String database, List<Class<?>> classes, Map<String, ?> given, Consumer<Metadata> change) {
    Map<String, Object> settings = new HashMap<>();
    settings.put("hibernate.connection.url", database);
    settings.put("hibernate.cache.use_query_cache", "true");
    settings.put("hibernate.generate_statistics", "true");
    settings.put("hibernate.session.events.log", "false");
    settings.putAll(given);
    var registry = new StandardServiceRegistryBuilder().applySettings(settings).build();
    try {
      var sources = new MetadataSources(registry);
      classes.forEach(sources::addAnnotatedClass);
      Metadata metadata = sources.buildMetadata();
      change.accept(metadata);
      factory = metadata.buildSessionFactory();
    } catch (RuntimeException failure) {
      registry.close();
      throw failure;
    }
  }

  CacheImplementor caches() {
    return (CacheImplementor) factory.getCache();
  }

  LarderCache<Object, Object> cache(String region) {
    return ((BaseRegion) caches().getRegion(region)).cache;
  }

  void change(Consumer<Session> work) {
    factory.inTransaction(work);
  }

  void add(long id, String title) {
    change(session -> session.persist(new Note().as(Note.class, id, title)));
  }

  void rename(long id, String title) {
    change(session -> session.find(Note.class, id).title = title);
  }

  String title(long id) {
    return title(Note.class, id);
  }

  String title(Class<? extends Model.Titled> type, long id) {
    Model.Titled found = factory.fromTransaction(session -> session.find(type, id));
    return found == null ? null : found.title;
  }

  long pages() {
    return factory.fromTransaction(Node::pagesIn);
  }

  static long pagesIn(Session session) {
    return session
        .createQuery("select coalesce(sum(pages), 0) from Note", Long.class)
        .setCacheable(true)
        .getSingleResult();
  }

  /** Whether some work runs no statement. */
  boolean hits(Runnable work) {
    long before = factory.getStatistics().getPrepareStatementCount();
    work.run();
    return factory.getStatistics().getPrepareStatementCount() == before;
  }

  @Override
  public void close() {
    factory.close();
  }
}
