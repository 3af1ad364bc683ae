package dev.larder.spring;

import static java.util.Objects.requireNonNull;

import dev.larder.jcache.LarderCache;
import dev.larder.jcache.LarderCacheManager;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.util.LinkedHashMap;
import java.util.Map;
import org.springframework.beans.factory.FactoryBean;
import org.springframework.beans.factory.ObjectProvider;

/**
 * Shows the tiers in Actuator's health, as whichever {@code HealthIndicator} the application's Boot
 * has. Cached methods answer without a tier, so one that is down gives a status that Boot leaves
 * out of the application's: an outage of Redis must not take every instance out of service.
 */
final class TierHealth<T> implements FactoryBean<T> {
  private final Class<T> indicator;
  private final ObjectProvider<LarderCacheManager> managers;

  TierHealth(Class<T> indicator, ObjectProvider<LarderCacheManager> managers) {
    this.indicator = indicator;
    this.managers = managers;
  }

  @Override
  public Class<T> getObjectType() {
    return indicator;
  }

  @Override
  public T getObject() {
    InvocationHandler handler =
        (proxy, method, arguments) ->
            method.isDefault()
                ? InvocationHandler.invokeDefault(proxy, method, arguments)
                : switch (method.getName()) {
                  case "health" -> health(method.getReturnType());
                  case "equals" -> proxy == arguments[0];
                  default -> method.invoke(this, arguments);
                };
    return indicator.cast(
        Proxy.newProxyInstance(indicator.getClassLoader(), new Class<?>[] {indicator}, handler));
  }

  private Object health(Class<?> health) throws ReflectiveOperationException {
    Map<String, Object> tiers = new LinkedHashMap<>();
    boolean degraded = false;
    for (LarderCache<?, ?> cache : managers.getObject().openCaches()) {
      String state = cache.statistics().getTierState();
      if (!state.equals("none")) {
        degraded |= !state.equals("up");
        tiers.put(cache.getName(), describe(cache, state));
      }
    }
    Object builder =
        health.getMethod("status", String.class).invoke(null, degraded ? "DEGRADED" : "UP");
    BootTypes.call(builder, "withDetails", Map.class, tiers);
    return requireNonNull(BootTypes.get(builder, "build"));
  }

  private static Map<String, Object> describe(LarderCache<?, ?> cache, String state) {
    boolean redis = LarderSpringCache.configurationOf(cache).getRedisUri().isPresent();
    Map<String, Object> details = new LinkedHashMap<>();
    boolean offHeap = cache.statistics().getOffHeapUsed() >= 0;
    details.put("tier", redis ? "redis" : offHeap ? "offheap" : "disk");
    details.put("state", state);
    if (!redis) {
      details.put("entries", cache.statistics().getTierSize());
    }
    return details;
  }
}
