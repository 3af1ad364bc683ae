package dev.larder.jackson;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.larder.jcache.Codec;
import dev.larder.jcache.LarderCache;
import dev.larder.jcache.LarderCachingProvider;
import dev.larder.jcache.LarderConfiguration;
import dev.larder.testing.Logs;
import java.io.IOException;
import java.nio.file.Path;
import java.util.function.Consumer;
import javax.cache.CacheManager;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** A cache on disk with nothing on the heap, so that every read decodes a stored record. */
abstract class Fixture {
  @RegisterExtension final Logs logs = new Logs();
  @TempDir Path directory;
  final CacheManager manager = new LarderCachingProvider().getCacheManager();
  private LarderCache<Object, Object> cache;

  @AfterEach
  final void closeTheManager() {
    manager.close();
  }

  final LarderCache<Object, Object> open() {
    return open(configuration -> {});
  }

  /** Closes the cache that was opened before, and opens its entries again. */
  final LarderCache<Object, Object> open(Consumer<LarderConfiguration<Object, Object>> changes) {
    if (cache != null) {
      cache.close();
    }
    var configuration =
        new LarderConfiguration<>()
            .setMaximumSize(0)
            .setDiskDirectory(directory)
            .setDiskPersistent(true)
            .setAllowedClasses("dev.larder.jackson.*")
            .setCodec(new JacksonCodec());
    changes.accept(configuration);
    cache = LarderCache.of(manager.createCache("cache", configuration));
    return cache;
  }

  /** Stores each text as the JSON of the key that is its index, as another writer could. */
  final void plant(String... texts) {
    var raw = open(configuration -> configuration.setCodec(new Verbatim()));
    for (int index = 0; index < texts.length; index++) {
      raw.put(index, texts[index]);
    }
  }

  /** Returns JSON with double quotes for single ones, and the test's nested classes for "@". */
  final String json(String text) {
    return text.replace('\'', '"').replace("@", getClass().getName() + "$");
  }

  /** Passes for the Jackson codec, and leaves the JSON as text. */
  static final class Verbatim implements Codec {
    @Override
    public byte[] encode(Object value, Context context) {
      return ((String) value).getBytes(UTF_8);
    }

    @Override
    public Object decode(byte[] bytes, Context context) throws IOException {
      return new String(bytes, UTF_8);
    }

    @Override
    public String name() {
      return "jackson";
    }
  }
}
