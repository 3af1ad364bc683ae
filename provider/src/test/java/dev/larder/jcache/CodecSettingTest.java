package dev.larder.jcache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.testing.Logs;
import dev.larder.testing.NoteCodec;
import dev.larder.testing.NoteCodec.Note;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import java.util.Set;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.CacheManager;
import javax.cache.configuration.FactoryBuilder;
import javax.cache.configuration.MutableCacheEntryListenerConfiguration;
import javax.cache.event.CacheEntryCreatedListener;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What a codec does with no tier at hand. {@code TierContract} has the rest. */
class CodecSettingTest {
  private static final String CODEC = NoteCodec.class.getName();

  @RegisterExtension final Logs logs = new Logs();
  private final LarderCachingProvider provider = new LarderCachingProvider();

  @AfterEach
  void closeTheProvider() {
    provider.close();
  }

  private CacheManager manager(String... keysAndValues) {
    Properties settings = new Properties();
    for (int index = 0; index < keysAndValues.length; index += 2) {
      settings.setProperty("larder." + keysAndValues[index], keysAndValues[index + 1]);
    }
    return provider.getCacheManager(URI.create("urn:codecs"), null, settings);
  }

  private Cache<Object, Object> cacheWith(Codec codec, String... settings) {
    return manager(settings).createCache("c", new LarderConfiguration<>().setCodec(codec));
  }

  @Test
  void anExactNameWithoutATierIsAMistake() {
    assertThatThrownBy(() -> manager("c.codec", CODEC).getCache("c"))
        .isInstanceOf(CacheException.class)
        .hasMessageContainingAll("larder.c.codec", "a disk-directory or a redis-uri");
  }

  @Test
  void aClassThatIsNoCodecIsAMistake() {
    assertThatThrownBy(() -> manager("*.codec", "java.lang.String"))
        .hasMessageContainingAll("larder.*.codec", Codec.class.getName());
  }

  @Test
  void aPatternPassesOverACacheWithoutATier() {
    Cache<Object, Object> cache = cacheWith(null, "*.codec", CODEC);

    assertThat(cache.getConfiguration(LarderConfiguration.class).getCodec()).isEmpty();
    assertThat(logs.lines()).isEmpty();
  }

  @Test
  void noneTakesTheCodesCodecAway() {
    Cache<Object, Object> cache = cacheWith(new NoteCodec(), "c.codec", "none");

    assertThat(cache.getConfiguration(LarderConfiguration.class).getCodec()).isEmpty();
  }

  @Test
  void withTheTierSetToNoneItStillCopiesAndSaysSo() {
    Cache<Object, Object> cache =
        manager("c.codec", CODEC, "*.redis-uri", "none", "c.declare", "true").getCache("c");
    Note note = new Note("put");

    cache.put(1, note);
    note.text = "changed after the put";
    ((Note) cache.get(1)).text = "changed after the get";

    assertThat(cache.get(1)).isEqualTo(new Note("put"));
    assertThat(logs.lines()).singleElement().asString().contains("'c'", "no tier", "codec");
  }

  @Test
  void keysNeverReachTheCodec() {
    List<Object> encoded = new ArrayList<>();
    Cache<Object, Object> cache =
        cacheWith(
            new Codec() {
              @Override
              public byte[] encode(Object value, Context context) {
                encoded.add(value);
                return new byte[0];
              }

              @Override
              public Object decode(byte[] bytes, Context context) {
                return new Note("");
              }
            });
    List<Object> heard = new ArrayList<>();
    CacheEntryCreatedListener<Object, Object> listener =
        events -> events.forEach(event -> heard.addAll(List.of(event.getKey(), event.getValue())));
    cache.registerCacheEntryListener(
        new MutableCacheEntryListenerConfiguration<>(
            new FactoryBuilder.SingletonFactory<>(listener), null, false, true));
    List<Integer> key = new ArrayList<>(List.of(1));

    cache.put(key, new Note(""));
    assertThat(cache).singleElement().extracting(Cache.Entry::getKey).isEqualTo(key);
    cache.removeAll(Set.of(key));

    assertThat(heard).containsExactly(key, new Note(""));
    assertThat(encoded).containsOnly(new Note(""));
  }

  @Test
  void aCopierComesBeforeTheCodec() {
    var configuration =
        new LarderConfiguration<>().setCodec(new NoteCodec()).setCopier(any -> new Note("copy"));
    Cache<Object, Object> cache = manager().createCache("c", configuration);

    cache.put(1, new Note("put"));

    assertThat(cache.get(1)).isEqualTo(new Note("copy"));
  }

  @Test
  void aCodecWithAnUnfitNameIsRefusedAndClosed() {
    for (NoteCodec codec :
        List.of(new NoteCodec(null), new NoteCodec(""), new NoteCodec("é".repeat(128)))) {
      assertThatThrownBy(() -> cacheWith(codec)).hasMessageContainingAll("'c'", "1 to 255 bytes");
      assertThat(codec.closings).hasValue(1);
    }
  }

  @Test
  void theCodecIsPartOfAConfiguration() {
    var configuration = new LarderConfiguration<>().setCodec(new NoteCodec());

    assertThat(new LarderConfiguration<>(configuration))
        .isEqualTo(configuration)
        .isNotEqualTo(new LarderConfiguration<>());
  }
}
