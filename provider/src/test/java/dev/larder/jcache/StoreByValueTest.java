package dev.larder.jcache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.testing.Database;
import dev.larder.testing.Ear;
import java.io.Serializable;
import java.lang.reflect.Proxy;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.configuration.MutableConfiguration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class StoreByValueTest {
  @RegisterExtension final Rig rig = new Rig();

  private static List<String> list(String... items) {
    return new ArrayList<>(List.of(items));
  }

  @Test
  void nothingThatGoesInStaysConnectedToTheCache() {
    var database = new Database<List<String>, List<String>>();
    LarderCache<List<String>, List<String>> cache = rig.create(database::readThrough);
    List<BiConsumer<List<String>, List<String>>> ways =
        List.of(
            cache::put,
            cache::putIfAbsent,
            cache::getAndPut,
            (key, value) -> cache.putAll(Map.of(key, value)),
            (key, value) -> cache.getOrCompute(key, any -> value),
            (key, value) -> {
              cache.put(key, list());
              cache.replace(key, list(), value);
            },
            (key, value) ->
                cache.invoke(
                    key,
                    (entry, none) -> {
                      entry.setValue(value);
                      return null;
                    }),
            (key, value) -> {
              database.rows.put(list("k"), value);
              cache.getAll(Set.of(key));
            });

    for (var way : ways) {
      List<String> key = list("k");
      List<String> value = list("v");
      way.accept(key, value);
      key.clear();
      value.clear();

      assertThat(Rig.contents(cache)).isEqualTo(Map.of(list("k"), list("v")));
      cache.clear();
    }
  }

  @Test
  void nothingThatComesOutIsConnectedToTheCache() {
    var database = new Database<List<String>, List<String>>();
    database.rows.put(list("k"), list("v"));
    Ear<List<String>, List<String>> ear = new Ear<>();
    ear.then = event -> Stream.of(event.getKey(), event.getValue()).forEach(List::clear);
    LarderCache<List<String>, List<String>> cache = rig.create(database::readThrough);
    cache.registerCacheEntryListener(ear.synchronous());

    cache.invoke(list("k"), (entry, none) -> entry.getValue().add("loaded"));
    cache.invoke(list("k"), (entry, none) -> entry.getValue().add("present"));
    cache.get(list("k")).clear();
    cache.getAll(Set.of(list("k"))).values().forEach(List::clear);
    cache.forEach(entry -> Stream.of(entry.getKey(), entry.getValue()).forEach(List::clear));

    assertThat(Rig.contents(cache)).isEqualTo(Map.of(list("k"), list("v")));
  }

  private static final class Marker implements Serializable {
    static final Marker INSTANCE = new Marker();

    private Object readResolve() {
      return INSTANCE;
    }
  }

  @Test
  void immutablesAndSingletonsKeepTheirIdentityAndArraysDoNot() {
    LarderCache<Integer, Object> cache = rig.create();
    for (Object value : List.of("text", UUID.randomUUID(), TimeUnit.DAYS, Marker.INSTANCE)) {
      cache.put(1, value);
      assertThat(cache.get(1)).isSameAs(value);
    }
    byte[] bytes = {1, 2};
    cache.put(1, bytes);
    assertThat(cache.get(1)).isEqualTo(bytes).isNotSameAs(bytes);
  }

  @Test
  void aValueThatCannotBeCopiedIsRefusedByName() {
    LarderCache<Integer, Object> cache = rig.create();
    Object[] deep = {};
    for (int depth = 0; depth < 100_000; depth++) {
      deep = new Object[] {deep};
    }
    Object tooDeep = deep;

    assertThatThrownBy(() -> cache.put(1, List.of(new Thread())))
        .isInstanceOf(CacheException.class)
        .hasMessageContaining("java.lang.Thread is not Serializable");
    assertThatThrownBy(() -> cache.put(1, tooDeep))
        .isInstanceOf(CacheException.class)
        .hasMessageContaining("too deeply");
  }

  public record Plain(int number) implements Serializable {}

  @Test
  void classesResolveThroughTheManagersLoader() throws Exception {
    URL tests = Plain.class.getProtectionDomain().getCodeSource().getLocation();
    try (var loader = new URLClassLoader(new URL[] {tests}, null)) {
      Cache<Integer, Object> cache =
          rig.provider.getCacheManager(null, loader).createCache("c", new MutableConfiguration<>());

      cache.put(1, new Plain(1));

      assertThat(cache.get(1).getClass().getClassLoader()).isSameAs(loader);
    }
  }

  @Test
  void aClassThatTheManagersLoaderLacksIsKept() {
    Cache<Integer, Object> cache =
        rig.provider
            .getCacheManager(null, ClassLoader.getPlatformClassLoader())
            .createCache("c", new MutableConfiguration<>());
    Object proxy =
        Proxy.newProxyInstance(
            getClass().getClassLoader(),
            new Class<?>[] {Supplier.class},
            (java.lang.reflect.InvocationHandler & Serializable)
                (self, method, none) -> new Plain(2));

    cache.put(1, new Object[] {new Plain(1), proxy, int.class});

    Object[] copy = (Object[]) cache.get(1);
    assertThat(List.of(copy[0], ((Supplier<?>) copy[1]).get(), copy[2]))
        .containsExactly(new Plain(1), new Plain(2), int.class);
  }

  @Test
  void aTypedCacheRefusesOtherTypes() {
    rig.<Integer, String>create(
        configuration -> configuration.setTypes(Integer.class, String.class));
    Cache<Object, Object> untyped = rig.manager.getCache("cache0");

    assertThatThrownBy(() -> untyped.put(1, 2))
        .isInstanceOf(ClassCastException.class)
        .hasMessageContaining("takes values of java.lang.String, not java.lang.Integer");
  }
}
