package dev.larder.spring;

import dev.larder.jcache.LarderCachingProvider;
import java.util.stream.Stream;
import org.springframework.boot.autoconfigure.condition.ConditionOutcome;
import org.springframework.boot.autoconfigure.condition.SpringBootCondition;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.core.type.AnnotatedTypeMetadata;
import org.springframework.util.ClassUtils;

/** When the starter's beans stand down. */
final class Conditions {
  static final String TYPE = "spring.cache.type";

  private Conditions() {}

  private static ConditionOutcome unless(boolean standsDown, String reason) {
    return standsDown ? ConditionOutcome.noMatch(reason) : ConditionOutcome.match();
  }

  /**
   * Boot's JCache set-up would take the starter's manager in place of the one that it is to make.
   */
  static final class NoJCacheRoute extends SpringBootCondition {
    @Override
    public ConditionOutcome getMatchOutcome(ConditionContext context, AnnotatedTypeMetadata any) {
      var properties = new BootProperties(context.getEnvironment());
      String provider = properties.text("spring.cache.jcache.provider");
      return unless(
          "jcache".equalsIgnoreCase(properties.text(TYPE))
              || (provider != null && !provider.equals(LarderCachingProvider.class.getName())),
          "spring.cache.type is jcache, or spring.cache.jcache.provider names another provider");
    }
  }

  static final class NoCacheType extends SpringBootCondition {
    @Override
    public ConditionOutcome getMatchOutcome(ConditionContext context, AnnotatedTypeMetadata any) {
      return unless(
          new BootProperties(context.getEnvironment()).text(TYPE) != null, TYPE + " is set");
    }
  }

  static final class HibernateCanUseLarder extends SpringBootCondition {
    @Override
    public ConditionOutcome getMatchOutcome(ConditionContext context, AnnotatedTypeMetadata any) {
      return unless(
          Stream.of(
                  "dev.larder.hibernate.LarderRegionFactory",
                  "org.hibernate.cache.jcache.ConfigSettings")
              .noneMatch(name -> ClassUtils.isPresent(name, context.getClassLoader())),
          "there is neither larder-hibernate nor hibernate-jcache");
    }
  }

  static final class HealthEnabled extends SpringBootCondition {
    @Override
    public ConditionOutcome getMatchOutcome(ConditionContext context, AnnotatedTypeMetadata any) {
      var properties = new BootProperties(context.getEnvironment());
      boolean byDefault = properties.flag("management.health.defaults.enabled", true);
      return unless(
          BootTypes.healthIndicator() == null
              || !properties.flag("management.health.larder.enabled", byDefault),
          "there is no Actuator, or management.health.larder is not enabled");
    }
  }
}
