package dev.larder.tck;

import static org.assertj.core.api.Assertions.assertThat;

import domain.Blog;
import java.util.ServiceLoader;
import javax.cache.Caching;
import javax.cache.annotation.BeanProvider;
import manager.BlogManager;
import manager.CacheNameOnEachMethodBlogManagerImpl;
import manager.ClassLevelCacheConfigBlogManagerImpl;
import manager.UsingDefaultCacheNameBlogManagerImpl;
import org.jsr107.tck.annotation.AbstractInterceptionTest;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The TCK's annotation tests pass without running if no bean provider loads. These do not: they use
 * the provider that the TCK's base class loaded, and Jupiter ignores the rule that would skip them.
 */
class BeanProviderGuardTest extends AbstractInterceptionTest {
  @AfterEach
  void leaveNoCachesBehind() {
    Caching.getCachingProvider().getCacheManager().close();
  }

  @Test
  void theOnlyBeanProviderIsOurs() {
    assertThat(ServiceLoader.load(BeanProvider.class))
        .singleElement()
        .isInstanceOf(GuiceBeanProvider.class);
  }

  @ParameterizedTest
  @ValueSource(
      classes = {
        CacheNameOnEachMethodBlogManagerImpl.class,
        ClassLevelCacheConfigBlogManagerImpl.class,
        UsingDefaultCacheNameBlogManagerImpl.class
      })
  void theBeansThatTheTckGetsAreIntercepted(Class<? extends BlogManager> type) {
    BlogManager blogs = getBeanByType(type);
    blogs.createEntry(new Blog("guard", "body"));
    assertThat(blogs.getEntryCached("guard")).isNotNull();

    blogs.clearEntry("guard");
    assertThat(blogs.getEntryRaw("guard")).isNull();
    assertThat(blogs.getEntryCached("guard").getBody()).isEqualTo("body");

    blogs.clearEntryFromCache("guard");
    assertThat(blogs.getEntryCached("guard")).isNull();
  }
}
