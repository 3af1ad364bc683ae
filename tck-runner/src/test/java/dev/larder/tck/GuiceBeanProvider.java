package dev.larder.tck;

import com.google.inject.Guice;
import com.google.inject.Injector;
import dev.larder.guice.CacheAnnotationsModule;
import javax.cache.annotation.BeanProvider;

/** Gives the TCK's annotation tests their intercepted objects. */
public final class GuiceBeanProvider implements BeanProvider {
  private final Injector injector = Guice.createInjector(new CacheAnnotationsModule());

  @Override
  public <T> T getBeanByType(Class<T> type) {
    return injector.getInstance(type);
  }
}
