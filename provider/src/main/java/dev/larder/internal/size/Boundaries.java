package dev.larder.internal.size;

import java.lang.reflect.Field;
import java.util.Arrays;
import java.util.List;
import java.util.Set;

/**
 * The objects that a value may refer to, but that belong to the JVM or the application. They count
 * for nothing, and a walk does not enter them. They go by name, since most are in libraries that
 * Larder does not depend on.
 */
final class Boundaries {
  private static final Set<String> CONSTANTS =
      names(
          """
          java.lang.Enum java.lang.Class java.nio.charset.Charset java.time.ZoneOffset
          java.time.chrono.Chronology java.time.zone.ZoneRules java.util.Currency java.util.Locale
          """);

  private static final Set<String> SERVICES =
      names(
          """
          java.lang.ClassLoader java.lang.Module java.lang.ModuleLayer java.lang.Package
          java.lang.Thread java.lang.ThreadGroup java.lang.ThreadLocal java.lang.System$Logger
          java.lang.invoke.MethodHandle java.lang.invoke.VarHandle java.lang.reflect.Member
          java.lang.ref.ReferenceQueue java.net.http.HttpClient java.nio.file.FileSystem
          java.security.Provider java.security.ProtectionDomain java.sql.Connection
          java.time.Clock java.util.Timer java.util.concurrent.Executor java.util.logging.Logger
          javax.sql.DataSource javax.management.MBeanServerConnection
          javax.cache.Cache javax.cache.CacheManager dev.larder.Cache dev.larder.AsyncCache
          javax.persistence.EntityManager javax.persistence.EntityManagerFactory
          jakarta.persistence.EntityManager jakarta.persistence.EntityManagerFactory
          jakarta.persistence.metamodel.Metamodel jakarta.servlet.ServletContext
          jakarta.servlet.ServletRequest jakarta.servlet.http.HttpSession
          org.hibernate.SharedSessionContract org.hibernate.SessionFactory
          org.hibernate.engine.spi.PersistenceContext org.hibernate.engine.spi.EntityEntry
          org.hibernate.metamodel.mapping.ModelPart org.hibernate.metamodel.mapping.JdbcMapping
          org.hibernate.persister.entity.EntityPersister org.hibernate.type.Type
          org.hibernate.persister.collection.CollectionPersister org.hibernate.service.Service
          org.hibernate.service.ServiceRegistry org.hibernate.type.spi.TypeConfiguration
          org.hibernate.type.descriptor.java.JavaType org.hibernate.cache.spi.Region
          org.hibernate.query.sqm.tree.SqmNode jakarta.persistence.criteria.CriteriaBuilder
          org.springframework.beans.factory.BeanFactory org.springframework.cache.Cache
          org.springframework.cache.CacheManager org.springframework.core.env.PropertyResolver
          com.google.inject.Injector io.micrometer.core.instrument.MeterRegistry
          com.fasterxml.jackson.databind.ObjectMapper tools.jackson.databind.ObjectMapper
          org.slf4j.Logger org.apache.commons.logging.Log org.apache.logging.log4j.Logger
          org.jboss.logging.BasicLogger
          """);

  /** With these an enhanced entity leads to every other entity of its session. */
  private static final List<String> SESSION_LINKS =
      List.of("$$_hibernate_previousManagedEntity", "$$_hibernate_nextManagedEntity");

  private Boundaries() {}

  private static Set<String> names(String list) {
    return Set.of(list.strip().split("\\s+", -1));
  }

  static boolean isConstant(Class<?> type) {
    return isAmong(type, CONSTANTS);
  }

  static boolean isService(Class<?> type) {
    return isAmong(type, SERVICES);
  }

  static boolean leadsOut(Field field) {
    return SESSION_LINKS.contains(field.getName());
  }

  private static boolean isAmong(Class<?> type, Set<String> names) {
    Class<?> parent = type.getSuperclass();
    return names.contains(type.getName())
        || (parent != null && isAmong(parent, names))
        || Arrays.stream(type.getInterfaces()).anyMatch(each -> isAmong(each, names));
  }
}
