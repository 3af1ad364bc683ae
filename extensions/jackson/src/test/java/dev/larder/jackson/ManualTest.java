package dev.larder.jackson;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.jackson.Samples.Size;
import dev.larder.jcache.LarderCachingProvider;
import java.io.IOException;
import java.net.URI;
import java.util.Properties;
import java.util.concurrent.TimeUnit;
import javax.cache.CacheManager;
import org.junit.jupiter.api.Test;

class ManualTest extends Fixture {
  /** The page's settings, with the disk in place of Redis. */
  private CacheManager managerWith(String codec) throws IOException {
    Properties settings = Manual.settings("codecs.md");
    settings.remove("larder.books.redis-uri");
    settings.setProperty("larder.books.disk-directory", directory.toString());
    settings.setProperty("larder.books.disk-persistent", "true");
    settings.setProperty("larder.books.allowed-classes", "dev.larder.**");
    settings.setProperty("larder.books.maximum-size", "100");
    if (codec != null) {
      settings.setProperty("larder.books.codec", codec);
    }
    return new LarderCachingProvider().getCacheManager(URI.create("urn:manual"), null, settings);
  }

  @Test
  void theFirstExampleStoresTheJsonThatIsShown() throws IOException {
    try (CacheManager first = managerWith(null)) {
      assertThat(Manual.firstExample(first).get(1L).price()).hasToString("9.90");
    }
    try (CacheManager raw = managerWith(Verbatim.class.getName())) {
      assertThat(raw.getCache("books").get(1L))
          .isEqualTo(
              Manual.block("codecs.md", "json")
                  .replace("com.acme.Book", Manual.Book.class.getName()));
    }
  }

  @Test
  void aSubclassCanBeNamedAndHasItsOwnRecords() throws IOException {
    try (CacheManager shop = managerWith(Manual.ShopCodec.class.getName())) {
      assertThat(Manual.firstExample(shop).get(1L).title()).isEqualTo("Emma");
    }
    try (CacheManager plain = managerWith(null)) {
      assertThat(plain.getCache("books").get(1L)).isNull();
    }
    assertThat(logs.lines()).singleElement().asString().contains("'books'", "ShopCodec");
  }

  @Test
  void theOwnCodecIsHeldToThePatterns() {
    var cache = open(c -> c.setCodec(new Manual.EnumCodec()).setAllowedClasses("com.acme.**"));

    cache.put(1, TimeUnit.DAYS);

    assertThatThrownBy(() -> cache.put(1, Size.LARGE)).hasMessageContaining("allowed-classes");
    assertThat(cache.get(1)).isEqualTo(TimeUnit.DAYS);
  }
}
