package dev.larder.spring;

import java.lang.reflect.Method;
import java.util.Collection;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.autoproxy.AutoProxyUtils;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.cache.CacheManager;
import org.springframework.cache.interceptor.AbstractCacheResolver;
import org.springframework.cache.interceptor.CacheAspectSupport;
import org.springframework.cache.interceptor.CacheOperation;
import org.springframework.cache.interceptor.CacheOperationSource;
import org.springframework.util.ReflectionUtils;

/**
 * Makes the caches that the beans' annotations name as the application starts. To open a tier
 * blocks and can fail, which is better done then than on the first request, perhaps on an event
 * loop.
 */
final class AnnotatedCaches implements SmartInitializingSingleton {
  private final ConfigurableListableBeanFactory beans;
  private final CacheManager manager;

  AnnotatedCaches(ConfigurableListableBeanFactory beans, CacheManager manager) {
    this.beans = beans;
    this.manager = manager;
  }

  @Override
  public void afterSingletonsInstantiated() {
    for (CacheAspectSupport aspect : beans.getBeanProvider(CacheAspectSupport.class)) {
      CacheOperationSource source = aspect.getCacheOperationSource();
      if (source != null
          && aspect.getCacheResolver() instanceof AbstractCacheResolver resolver
          && resolver.getCacheManager() == manager) {
        for (String name : beans.getBeanDefinitionNames()) {
          Class<?> type = advisedTypeOf(name);
          if (type != null) {
            ReflectionUtils.doWithMethods(type, method -> openCachesOf(source, method, type));
          }
        }
      }
    }
  }

  /** Returns the class of a bean that has a proxy, or that is lazy and may yet get one. */
  private @Nullable Class<?> advisedTypeOf(String name) {
    BeanDefinition bean = beans.getMergedBeanDefinition(name);
    if (bean.getAttribute(AutoProxyUtils.ORIGINAL_TARGET_CLASS_ATTRIBUTE)
        instanceof Class<?> type) {
      return type;
    }
    Class<?> lazy = bean.isLazyInit() && !bean.isAbstract() ? beans.getType(name, false) : null;
    try {
      return lazy == null || ReflectionUtils.getAllDeclaredMethods(lazy).length == 0 ? null : lazy;
    } catch (IllegalStateException refersToMissingClasses) {
      return null;
    }
  }

  private void openCachesOf(CacheOperationSource source, Method method, Class<?> type) {
    Collection<CacheOperation> operations = source.getCacheOperations(method, type);
    if (operations != null) {
      operations.stream()
          .filter(each -> each.getCacheManager().isEmpty() && each.getCacheResolver().isEmpty())
          .forEach(each -> each.getCacheNames().forEach(manager::getCache));
    }
  }
}
