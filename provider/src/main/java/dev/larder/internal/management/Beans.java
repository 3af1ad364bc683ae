package dev.larder.internal.management;

import dev.larder.internal.threads.CacheLog;
import dev.larder.jcache.LarderCache;
import dev.larder.jcache.LarderCacheMXBean;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import javax.cache.CacheException;
import javax.cache.configuration.CompleteConfiguration;
import javax.cache.management.CacheMXBean;
import javax.cache.management.CacheStatisticsMXBean;
import javax.management.JMException;
import javax.management.ObjectName;
import org.jspecify.annotations.Nullable;

/** The MXBeans of one cache. The caller serialises the calls. */
public final class Beans {
  /** What would end an unquoted value or make it a pattern. */
  private static final Pattern RESERVED = Pattern.compile("[:=,\n*?\"]");

  private static final String OWN_KIND = "Cache";

  private final String manager;
  private final String name;
  private final Slot<CacheStatisticsMXBean> statistics;
  private final Slot<CacheMXBean> configuration;
  private final Slot<LarderCacheMXBean> larder;

  /** The manager's URI is given as text, without its credentials. */
  public Beans(
      String manager,
      String name,
      LarderCache<?, ?> cache,
      Statistics statistics,
      Supplier<? extends CompleteConfiguration<?, ?>> configuration) {
    this.manager = manager;
    this.name = name;
    this.statistics = new Slot<>("CacheStatistics", CacheStatisticsMXBean.class, statistics);
    this.configuration =
        new Slot<>("CacheConfiguration", CacheMXBean.class, new ConfigurationBean(configuration));
    larder = new Slot<>(OWN_KIND, LarderCacheMXBean.class, new CacheBean(cache));
  }

  private String nameOf(String kind) {
    return kind.equals(OWN_KIND)
        ? "dev.larder:type=%s,CacheManager=%s,Cache=%s"
            .formatted(kind, quoted(manager), quoted(name))
        : "javax.cache:type=%s,CacheManager=%s,Cache=%s"
            .formatted(kind, dotted(manager), dotted(name));
  }

  /** Clients of the standard beans expect dots, although names can then collide. */
  private static String dotted(String text) {
    return RESERVED.matcher(text).replaceAll(".");
  }

  private static String quoted(String text) {
    return RESERVED.matcher(text).find() ? ObjectName.quote(text) : text;
  }

  /** Registers and unregisters beans until those asked for are there. */
  public void show(boolean statisticsEnabled, boolean managementEnabled) {
    statistics.show(statisticsEnabled);
    configuration.show(managementEnabled);
    larder.show(statisticsEnabled || managementEnabled);
  }

  /** One of the beans, which has a registration while it is wanted. */
  private final class Slot<T> {
    private final String kind;
    private final Class<T> type;
    private final T bean;
    private @Nullable Registration registration;

    Slot(String kind, Class<T> type, T bean) {
      this.kind = kind;
      this.type = type;
      this.bean = bean;
    }

    void show(boolean shown) {
      Registration present = registration;
      try {
        if (shown && present == null) {
          var made = new Registration(new ObjectName(nameOf(kind)), type, bean, new CacheLog(name));
          made.begin();
          registration = made;
        } else if (!shown && present != null) {
          registration = null;
          present.end();
        }
      } catch (JMException e) {
        throw new CacheException("Cannot change the MBean " + nameOf(kind), e);
      }
    }
  }
}
