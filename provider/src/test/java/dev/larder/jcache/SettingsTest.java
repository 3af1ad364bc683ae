package dev.larder.jcache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.net.URI;
import java.util.Properties;
import javax.cache.CacheException;
import javax.cache.CacheManager;
import javax.cache.configuration.Configuration;
import javax.cache.configuration.MutableConfiguration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class SettingsTest {
  @RegisterExtension final Rig rig = new Rig();

  private CacheManager managerWith(String... lines) {
    Properties properties = new Properties();
    for (String line : lines) {
      int equals = line.indexOf('=');
      properties.setProperty(line.substring(0, equals), line.substring(equals + 1));
    }
    return rig.provider.getCacheManager(URI.create("urn:settings"), null, properties);
  }

  private static long bound(CacheManager manager, String name, Configuration<?, ?> configuration) {
    return LarderCache.of(manager.createCache(name, configuration)).maximum();
  }

  @Test
  void anExactNameBeatsTheCodeAndAPatternOnlyFillsIn() {
    CacheManager manager =
        managerWith(
            "larder.*.maximum-size=1",
            "larder.com.acme.*.maximum-size=2",
            "larder.com.acme.Book.maximum-size= 3 ",
            "unrelated=x");
    var plain = new MutableConfiguration<>();
    var bounded = new LarderConfiguration<>().setMaximumSize(4);

    assertThat(bound(manager, "comXacme.Shelf", plain)).isEqualTo(1);
    assertThat(bound(manager, "com.acme.Shelf", plain)).isEqualTo(2);
    assertThat(bound(manager, "com.acme.Book", bounded)).isEqualTo(3);
    assertThat(bound(manager, "com.acme.Author", bounded)).isEqualTo(4);
    assertThat(bound(manager, "app.default-update-timestamps-region", plain))
        .isEqualTo(Long.MAX_VALUE);
  }

  @Test
  void aDeclaredCacheIsListedFromTheStartAndMadeOnFirstUse() {
    CacheManager manager = managerWith("larder.books.maximum-size=3", "larder.*.maximum-size=1");

    assertThat(manager.getCacheNames()).containsExactly("books");
    assertThat(manager.getCache("other")).isNull();
    assertThat(LarderCache.of(manager.getCache("books")).maximum()).isEqualTo(3);

    manager.destroyCache("books");
    assertThat(manager.getCacheNames()).isEmpty();
  }

  @Test
  void aMistakeNamesTheKeyAndWhatWasExpected() {
    assertThatThrownBy(() -> managerWith("larder.books.maximum-size=many"))
        .isInstanceOf(CacheException.class)
        .hasMessageContainingAll("larder.books.maximum-size", "a count", "many");
    assertThatThrownBy(() -> managerWith("larder.books.maximum-sise=1"))
        .hasMessageContainingAll("larder.books.maximum-sise", "maximum-size");
  }
}
