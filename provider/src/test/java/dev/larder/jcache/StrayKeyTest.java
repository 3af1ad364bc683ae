package dev.larder.jcache;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.testing.Database;
import dev.larder.testing.Logs;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Keys that do not equal their own copies. */
class StrayKeyTest {
  @RegisterExtension final Rig rig = new Rig();
  @RegisterExtension final Logs logs = new Logs();

  private static final class Singleton implements Serializable {}

  private record Holder(Object part) implements Serializable {}

  private static final class Fleeting implements Serializable {
    private final transient String name;

    Fleeting(String name) {
      this.name = name;
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Fleeting that && name.equals(that.name);
    }

    @Override
    public int hashCode() {
      return name.hashCode();
    }
  }

  static Stream<Holder> strays() {
    return Stream.of(
            new byte[] {1},
            new Singleton(),
            new Holder(new int[] {1}),
            List.of(new int[] {1}),
            new Fleeting("a"))
        .map(Holder::new);
  }

  @ParameterizedTest
  @MethodSource("strays")
  void suchAKeyIsReportedOnceAndHasOneEntryHoweverItComesIn(Holder holder) {
    Object key = holder.part();
    Database<Object, String> database = new Database<>();
    database.rows.put(key, "v");
    List<Consumer<LarderCache<Object, String>>> ways =
        List.of(
            cache -> cache.put(key, "v"),
            cache -> cache.putAll(Map.of(key, "v")),
            cache -> cache.putIfAbsent(key, "v"),
            cache -> cache.getAndPut(key, "v"),
            cache -> cache.getOrCompute(key, any -> "v"),
            cache -> cache.get(key),
            cache -> cache.getAll(Set.of(key)),
            cache ->
                cache.invoke(
                    key,
                    (entry, none) -> {
                      entry.setValue("v");
                      return null;
                    }));

    for (var way : ways) {
      int before = logs.lines().size();
      LarderCache<Object, String> cache = rig.create(database::readThrough);
      for (int round = 0; round < 20; round++) {
        way.accept(cache);
      }

      assertThat(cache.size()).as("way %d", ways.indexOf(way)).isEqualTo(1);
      assertThat(logs.lines().stream().skip(before))
          .singleElement()
          .asString()
          .contains("'" + cache.getName() + "'", key.getClass().getTypeName(), "its own copy");
    }
  }

  @Test
  void theEntryHasTheLastValueAndAKeyOfItsOwn() {
    LarderCache<byte[], String> cache = rig.create();
    byte[] key = {1};
    cache.put(key, "first");
    cache.put(key, "last");
    key[0] = 2;

    assertThat(cache.get(key)).isNull();
    assertThat(cache)
        .singleElement()
        .matches(entry -> entry.getKey()[0] == 1 && entry.getValue().equals("last"));
  }

  @Test
  void aKeyThatEqualsItsCopyOrIsNotCopiedIsNotReported() {
    LarderCache<Object, String> byValue = rig.create();
    LarderCache<Object, String> byReference =
        rig.create(configuration -> configuration.setStoreByValue(false));

    byValue.put(new Holder(new ArrayList<>(List.of(TimeUnit.DAYS))), "v");
    byValue.put(Holder.class, "v");
    byReference.put(new byte[0], "v");

    assertThat(logs.lines()).isEmpty();
  }
}
