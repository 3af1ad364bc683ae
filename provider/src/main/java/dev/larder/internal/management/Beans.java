package dev.larder.internal.management;

import dev.larder.internal.threads.Failures;
import java.lang.management.ManagementFactory;
import java.net.URI;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import javax.cache.CacheException;
import javax.cache.configuration.CompleteConfiguration;
import javax.cache.management.CacheMXBean;
import javax.cache.management.CacheStatisticsMXBean;
import javax.management.InstanceAlreadyExistsException;
import javax.management.InstanceNotFoundException;
import javax.management.JMException;
import javax.management.MBeanServer;
import javax.management.ObjectName;
import javax.management.StandardMBean;
import org.jspecify.annotations.Nullable;

/** The MXBeans of one cache. The caller serialises the calls. */
public final class Beans {
  /** What would end an unquoted value or make it a pattern. Clients expect dots, not quoting. */
  private static final Pattern RESERVED = Pattern.compile("[:=,\n*?\"]");

  private final String suffix;
  private final Slot<CacheStatisticsMXBean> statistics;
  private final Slot<CacheMXBean> configuration;

  public Beans(
      URI manager,
      String cache,
      Statistics statistics,
      Supplier<? extends CompleteConfiguration<?, ?>> configuration) {
    suffix = ",CacheManager=" + plain(manager.toString()) + ",Cache=" + plain(cache);
    this.statistics =
        new Slot<>("javax.cache:type=CacheStatistics", CacheStatisticsMXBean.class, statistics);
    this.configuration =
        new Slot<>(
            "javax.cache:type=CacheConfiguration",
            CacheMXBean.class,
            new ConfigurationBean(configuration));
  }

  private static String plain(String text) {
    return RESERVED.matcher(text).replaceAll(".");
  }

  /** Registers and unregisters beans until those asked for are there. */
  public void show(boolean statisticsEnabled, boolean managementEnabled) {
    statistics.show(statisticsEnabled);
    configuration.show(managementEnabled);
  }

  /** One name on the server. It unregisters only a bean that it registered itself. */
  private final class Slot<T> {
    private final String prefix;
    private final Class<T> type;
    private final T bean;
    private boolean wanted;
    private @Nullable ObjectName registered;

    Slot(String prefix, Class<T> type, T bean) {
      this.prefix = prefix;
      this.type = type;
      this.bean = bean;
    }

    void show(boolean shown) {
      if (shown == wanted) {
        return;
      }
      MBeanServer server = ManagementFactory.getPlatformMBeanServer();
      try {
        if (shown) {
          ObjectName name = new ObjectName(prefix + suffix);
          server.registerMBean(new StandardMBean(bean, type, /* isMXBean= */ true), name);
          registered = name;
        } else if (registered != null) {
          ObjectName name = registered;
          registered = null;
          server.unregisterMBean(name);
        }
      } catch (InstanceAlreadyExistsException taken) {
        Failures.log(
            "The MBean %s%s belongs to another cache, so this one is not shown in JMX"
                .formatted(prefix, suffix),
            null);
      } catch (InstanceNotFoundException gone) {
        // Someone else has unregistered it.
      } catch (JMException e) {
        throw new CacheException("Cannot change the MBean " + prefix + suffix, e);
      }
      wanted = shown;
    }
  }
}
