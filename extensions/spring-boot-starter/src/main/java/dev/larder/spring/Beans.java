package dev.larder.spring;

import static java.util.Objects.requireNonNull;

import dev.larder.jcache.LarderCacheManager;
import org.springframework.beans.factory.FactoryBean;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnSingleCandidate;
import org.springframework.cache.CacheManager;
import org.springframework.cache.interceptor.CacheAspectSupport;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Conditional;
import org.springframework.core.env.ConfigurableEnvironment;

/**
 * The starter's beans, in groups that share their conditions. They are not members of {@link
 * LarderAutoConfiguration}, since Spring would then take them in an order of its own.
 */
final class Beans {
  static final String MANAGER = "larderJCacheManager";

  private Beans() {}

  @Conditional(Conditions.NoJCacheRoute.class)
  static final class JCacheManager {
    @Bean(name = MANAGER, destroyMethod = "")
    @ConditionalOnMissingBean(javax.cache.CacheManager.class)
    LarderCacheManager larderJCacheManager(
        ConfigurableEnvironment environment,
        ConfigurableListableBeanFactory beans,
        LastToClose end) {
      return end.closing(new ManagerSetup(environment, beans).open());
    }
  }

  @Conditional(Conditions.NoCacheType.class)
  @ConditionalOnBean(CacheAspectSupport.class)
  @ConditionalOnSingleCandidate(LarderCacheManager.class)
  @ConditionalOnMissingBean(CacheManager.class)
  static final class SpringManager {
    private static final String TRANSACTION_AWARE = "larder.transaction-aware";

    @Bean
    LarderSpringCacheManager cacheManager(
        LarderCacheManager larder,
        ConfigurableEnvironment environment,
        ConfigurableListableBeanFactory beans,
        LastToClose end) {
      var properties = new BootProperties(environment);
      var manager = new LarderSpringCacheManager(larder, ManagerSetup.defaults(beans));
      manager.setTransactionAware(properties.flag(TRANSACTION_AWARE, false));
      if (manager.isTransactionAware()
          && BootTypes.find("org.springframework.transaction.TransactionManager") == null) {
        throw properties.mistake(
            TRANSACTION_AWARE, "add org.springframework:spring-tx to the class path");
      }
      end.settling(manager);
      BootTypes.customize(manager, beans);
      properties.list(ManagerSetup.CACHE_NAMES).forEach(manager::getCache);
      return manager;
    }

    @Bean
    SmartInitializingSingleton larderAnnotatedCaches(
        ConfigurableListableBeanFactory beans, CacheManager cacheManager) {
      return new AnnotatedCaches(beans, cacheManager);
    }
  }

  @ConditionalOnBean(name = MANAGER)
  @ConditionalOnClass(name = "org.springframework.orm.jpa.AbstractEntityManagerFactoryBean")
  @Conditional(Conditions.HibernateCanUseLarder.class)
  static final class Hibernate {
    private Hibernate() {}

    @Bean
    static BeanPostProcessor larderHibernateSharing(ConfigurableListableBeanFactory beans) {
      return new HibernateSharing(beans);
    }
  }

  @ConditionalOnSingleCandidate(LarderCacheManager.class)
  @ConditionalOnClass(name = "io.micrometer.core.instrument.binder.MeterBinder")
  static final class Meters {
    @Bean
    CacheMeters larderCacheMeters(
        LarderCacheManager manager, ConfigurableListableBeanFactory beans) {
      return new CacheMeters(manager, beans);
    }
  }

  @Conditional(Conditions.HealthEnabled.class)
  @ConditionalOnSingleCandidate(LarderCacheManager.class)
  @ConditionalOnMissingBean(name = "larderHealthIndicator")
  static final class Health {
    @Bean
    FactoryBean<?> larderHealthIndicator(ObjectProvider<LarderCacheManager> managers) {
      return new TierHealth<>(requireNonNull(BootTypes.healthIndicator()), managers);
    }
  }
}
