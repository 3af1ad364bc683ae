package dev.larder.spring;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.larder.jcache.LarderCacheManager;
import dev.larder.jcache.LarderConfiguration;
import dev.larder.jcache.ManagerBuilder;
import dev.larder.jcache.SettingException;
import java.io.IOException;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import javax.cache.configuration.CompleteConfiguration;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.io.DefaultResourceLoader;
import org.springframework.core.io.FileSystemResource;
import org.springframework.core.io.Resource;
import org.springframework.util.ResourceUtils;

/** Builds one application context's manager, with the caches that are known at its start. */
final class ManagerSetup {
  static final String CACHE_NAMES = "spring.cache.cache-names";
  private static final String CONFIG = "larder.config";

  /** How many managers each application name has had in this JVM. */
  private static final Map<String, Integer> COUNTS = new ConcurrentHashMap<>();

  private final ConfigurableEnvironment environment;
  private final BootProperties properties;
  private final ConfigurableListableBeanFactory beans;
  private final ClassLoader loader;

  ManagerSetup(ConfigurableEnvironment environment, ConfigurableListableBeanFactory beans) {
    this.environment = environment;
    this.beans = beans;
    properties = new BootProperties(environment);
    loader = requireNonNull(beans.getBeanClassLoader(), "The context has no class loader");
  }

  /**
   * Returns the application's configuration bean, as Boot's JCache set-up does, or the defaults.
   */
  @SuppressWarnings("unchecked") // its types are checked as entries are stored
  static CompleteConfiguration<Object, Object> defaults(BeanFactory beans) {
    CompleteConfiguration<Object, Object> own =
        beans.getBeanProvider(CompleteConfiguration.class).getIfUnique();
    return own == null
        ? LarderSpringCacheManager.defaults()
        : new LarderConfiguration<>(own).setRefreshByCaller(true);
  }

  LarderCacheManager open() {
    boolean servesSpring =
        beans.getBeanNamesForType(LarderSpringCacheManager.class, false, false).length > 0;
    String[] candidates = beans.getBeanNamesForType(CompleteConfiguration.class);
    if (candidates.length > 1
        && beans.getBeanProvider(CompleteConfiguration.class).getIfUnique() == null) {
      Log.warn(
          "None of the beans %s gives the caches their defaults; mark one as @Primary if it is to"
              .formatted(List.of(candidates)),
          null);
    }
    LarderCacheManager manager = build(servesSpring);
    try {
      var defaults = defaults(beans);
      // In Boot's order, so that a customizer finds the listed caches and can create declared ones.
      for (String name : servesSpring ? properties.list(CACHE_NAMES) : List.<String>of()) {
        manager.getOrCreateCache(name, defaults);
      }
      BootTypes.customize(manager, beans);
      if (!"none".equalsIgnoreCase(properties.text(Conditions.TYPE))) {
        manager.getCacheNames().forEach(name -> manager.getOrCreateCache(name, defaults));
      }
      return manager;
    } catch (RuntimeException | Error failure) {
      manager.close();
      throw failure;
    }
  }

  private LarderCacheManager build(boolean servesSpring) {
    var builder =
        new ManagerBuilder(newName(), loader).completeWith(new RedisCompletion(properties, beans));
    new EnvironmentSettings(environment).addTo(builder);
    String key =
        servesSpring && properties.text(CONFIG) == null ? "spring.cache.jcache.config" : CONFIG;
    String location = properties.text(key);
    if (location != null) {
      builder.file(locate(key, location));
    }
    try {
      return builder.build();
    } catch (SettingException mistake) {
      throw mistake.getKey().matches("(?i)larder\\.[^.]*") ? withOwnKeys(mistake) : mistake;
    }
  }

  private static SettingException withOwnKeys(SettingException mistake) {
    return new SettingException(
        mistake.getKey(),
        mistake.getOrigin(),
        mistake.getProblem()
            + "; only larder.config and larder.transaction-aware have two parts, and only in"
            + " Spring's properties");
  }

  /** The name is in those of the caches' MBeans, which must differ between contexts. */
  private URI newName() {
    String name =
        requireNonNullElse(properties.text("spring.application.name"), "application")
            .replaceAll("[^\\w.-]", "_");
    int count = COUNTS.merge(name, 1, Integer::sum);
    return URI.create(count == 1 ? name : name + "~" + count);
  }

  private URI locate(String key, String location) {
    boolean url = ResourceUtils.isUrl(location);
    if (url && !location.matches("(classpath|file):(?!//[^/]).*")) {
      throw properties.mistake(
          key, "expected classpath:, file: or a path; nothing is fetched over a network");
    }
    Resource file = new DefaultResourceLoader(loader).getResource(location);
    if (!url && !file.exists()) {
      file = new FileSystemResource(location);
    }
    if (!file.isReadable()) {
      throw properties.mistake(key, "there is no file '" + location + "' that can be read");
    }
    try {
      return file.getURI();
    } catch (IOException unreadable) {
      throw properties.mistake(key, "the file '" + location + "' has no URI");
    }
  }
}
