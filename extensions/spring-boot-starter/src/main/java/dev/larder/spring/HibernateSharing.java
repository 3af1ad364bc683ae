package dev.larder.spring;

import dev.larder.jcache.LarderCacheManager;
import dev.larder.jcache.LarderCachingProvider;
import java.lang.reflect.Proxy;
import java.util.Map;
import java.util.stream.StreamSupport;
import javax.cache.CacheManager;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.orm.jpa.AbstractEntityManagerFactoryBean;
import org.springframework.util.ReflectionUtils;

/**
 * Hands the context's manager to larder-hibernate or hibernate-jcache, unless the application has
 * chosen another.
 */
final class HibernateSharing implements BeanPostProcessor {
  private static final String KEYS = "hibernate.javax.cache.";

  private final ConfigurableListableBeanFactory beans;

  HibernateSharing(ConfigurableListableBeanFactory beans) {
    this.beans = beans;
  }

  @Override
  public Object postProcessBeforeInitialization(Object bean, String name) {
    if (bean instanceof AbstractEntityManagerFactoryBean factory) {
      Map<String, Object> properties = factory.getJpaPropertyMap();
      String larder = LarderCachingProvider.class.getName();
      if (!properties.containsKey(KEYS + "cache_manager")
          && !properties.containsKey(KEYS + "uri")
          && larder.equals(properties.getOrDefault(KEYS + "provider", larder))) {
        LarderCacheManager manager = beans.getBean(Beans.MANAGER, LarderCacheManager.class);
        beans.registerDependentBean(Beans.MANAGER, name);
        properties.put(KEYS + "cache_manager", lend(manager));
        properties.putIfAbsent(KEYS + "missing_cache_strategy", "create");
        properties.putIfAbsent("hibernate.cache.larder.defaults", ManagerSetup.defaults(beans));
      }
    }
    return bean;
  }

  /**
   * Returns a view that makes regions as other caches are made, and that ignores {@code close}:
   * Hibernate closes any manager that it is given, while other beans may still need this one.
   */
  private Object lend(LarderCacheManager manager) {
    var defaults = ManagerSetup.defaults(beans);
    return Proxy.newProxyInstance(
        HibernateSharing.class.getClassLoader(),
        new Class<?>[] {CacheManager.class},
        (proxy, method, arguments) ->
            switch (method.getName()) {
              case "close" -> null;
              case "equals" -> proxy == arguments[0];
              case "createCache" -> manager.getOrCreateCache((String) arguments[0], defaults);
              case "getCache" ->
                  StreamSupport.stream(manager.getCacheNames().spliterator(), false)
                          .anyMatch(arguments[0]::equals)
                      ? manager.getOrCreateCache((String) arguments[0], defaults)
                      : null;
              default -> ReflectionUtils.invokeMethod(method, manager, arguments);
            });
  }
}
