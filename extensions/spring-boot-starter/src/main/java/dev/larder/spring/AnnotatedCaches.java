package dev.larder.spring;

import java.lang.reflect.Method;
import java.util.Collection;
import org.springframework.aop.framework.autoproxy.AutoProxyUtils;
import org.springframework.beans.factory.SmartInitializingSingleton;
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
          // Only a bean that has been given a proxy has this attribute.
          if (beans
                  .getMergedBeanDefinition(name)
                  .getAttribute(AutoProxyUtils.ORIGINAL_TARGET_CLASS_ATTRIBUTE)
              instanceof Class<?> type) {
            ReflectionUtils.doWithMethods(type, method -> openCachesOf(source, method, type));
          }
        }
      }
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
