package dev.larder.spring;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.Method;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.BeanUtils;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.cache.CacheManager;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/** Reaches by name the types that Boot 3 and Boot 4 keep in different packages. */
final class BootTypes {
  static final String CACHE_3 = "org.springframework.boot.autoconfigure.cache.";
  static final String CACHE_4 = "org.springframework.boot.cache.autoconfigure.";

  private BootTypes() {}

  /** Returns the first of these classes that the application has. */
  static @Nullable Class<?> find(String... names) {
    ClassLoader loader = BootTypes.class.getClassLoader();
    for (String name : names) {
      if (ClassUtils.isPresent(name, loader)) {
        return ClassUtils.resolveClassName(name, loader);
      }
    }
    return null;
  }

  static @Nullable Class<?> healthIndicator() {
    return find(
        "org.springframework.boot.health.contributor.HealthIndicator",
        "org.springframework.boot.actuate.health.HealthIndicator");
  }

  /** Returns the beans, in their order, of the first of these types that the application has. */
  static List<?> beans(BeanFactory beans, String... names) {
    Class<?> type = find(names);
    return type == null ? List.of() : beans.getBeanProvider(type).orderedStream().toList();
  }

  /** Applies each {@code CacheManagerCustomizer} whose type argument admits the manager. */
  static void customize(CacheManager manager, BeanFactory beans) {
    Class<?> all = find(CACHE_4 + "CacheManagerCustomizers", CACHE_3 + "CacheManagerCustomizers");
    if (all != null) {
      Object customizers =
          BeanUtils.instantiateClass(
              requireNonNull(ClassUtils.getConstructorIfAvailable(all, List.class)),
              beans(beans, CACHE_4 + "CacheManagerCustomizer", CACHE_3 + "CacheManagerCustomizer"));
      call(customizers, "customize", CacheManager.class, manager);
    }
  }

  /** Applies each {@code JCacheManagerCustomizer}. */
  static void customize(javax.cache.CacheManager manager, BeanFactory beans) {
    for (Object customizer :
        beans(beans, CACHE_4 + "JCacheManagerCustomizer", CACHE_3 + "JCacheManagerCustomizer")) {
      call(customizer, "customize", javax.cache.CacheManager.class, manager);
    }
  }

  /** Returns what the application has its environment variables begin with, if anything. */
  static @Nullable String environmentPrefix(Object propertySource) {
    return get(propertySource, "getPrefix") instanceof String prefix && !prefix.isEmpty()
        ? prefix
        : null;
  }

  /** Calls a method with no parameters. Returns null if there is no target or no such method. */
  static @Nullable Object get(@Nullable Object target, String name) {
    Method method = target == null ? null : ReflectionUtils.findMethod(target.getClass(), name);
    return method == null ? null : invoke(method, target);
  }

  static @Nullable Object call(Object target, String name, Class<?> parameter, Object argument) {
    Method method = ReflectionUtils.findMethod(target.getClass(), name, parameter);
    return invoke(requireNonNull(method, name), target, argument);
  }

  private static @Nullable Object invoke(
      Method method, @Nullable Object target, Object... arguments) {
    ReflectionUtils.makeAccessible(method);
    return ReflectionUtils.invokeMethod(method, target, arguments);
  }
}
