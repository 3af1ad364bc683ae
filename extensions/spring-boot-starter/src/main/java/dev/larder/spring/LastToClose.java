package dev.larder.spring;

import dev.larder.jcache.LarderCacheManager;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.beans.factory.config.BeanFactoryPostProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;

/**
 * Closes the context's manager after the application's beans, which may call cached methods as they
 * end. No bean depends on the manager through an annotation, so Spring goes by the order in which
 * they were made; and a post-processor is made before all the others.
 */
final class LastToClose implements BeanFactoryPostProcessor, DisposableBean {
  private final List<LarderSpringCacheManager> users = new CopyOnWriteArrayList<>();
  private volatile @Nullable LarderCacheManager manager;

  LarderCacheManager closing(LarderCacheManager own) {
    manager = own;
    return own;
  }

  void settling(LarderSpringCacheManager user) {
    users.add(user);
  }

  @Override
  public void postProcessBeanFactory(ConfigurableListableBeanFactory beans) {}

  @Override
  public void destroy() throws InterruptedException {
    try (LarderCacheManager own = manager) {
      for (LarderSpringCacheManager user : users) {
        user.destroy();
      }
    }
  }
}
