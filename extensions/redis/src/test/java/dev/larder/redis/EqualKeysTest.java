package dev.larder.redis;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.jcache.LarderCache;
import dev.larder.testing.StoredTwins;
import dev.larder.testing.StoredTwins.Stored;
import dev.larder.testing.StoredTwins.Twins;
import dev.larder.testing.StoredTwins.Use;
import dev.larder.testing.Task;
import io.lettuce.core.ScriptOutputType;
import java.io.IOException;
import java.net.URI;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Equal keys with different bytes. The fixture's rows stand for the writes of an older node. */
class EqualKeysTest extends OneServer {
  private static final String SET_FROM_HEX =
      "return redis.call('SET', KEYS[1], (ARGV[1]:gsub('..', function(h) return string.char(tonumber(h, 16)) end)))";

  /** Returns the Redis keys that it has written. */
  private List<String> writeAsAnOlderNode(Stored stored) throws IOException {
    try (var in = getClass().getResourceAsStream("/format-1-twins.tsv")) {
      List<String[]> rows =
          new String(in.readAllBytes(), UTF_8)
              .lines()
              .map(line -> line.split("\t", 3))
              .filter(row -> row[0].equals(stored.name()))
              .toList();
      rows.forEach(
          row ->
              admin.redis.eval(
                  SET_FROM_HEX, ScriptOutputType.STATUS, new String[] {row[1]}, row[2]));
      return rows.stream().map(row -> row[1]).toList();
    }
  }

  private LarderCache<Object, Object> twinsNode() {
    return node(StoredTwins.ALLOWED, "maximum-size=100");
  }

  @ParameterizedTest
  @EnumSource
  void whatAnOlderNodeStoredIsOneEntryForBothKeys(Stored stored) throws IOException {
    for (Use use : Use.values()) {
      server.call("FLUSHALL");
      writeAsAnOlderNode(stored);
      Integer added;
      try (var first = twinsNode()) {
        added = use.applyTo(first);
      }

      try (var second = twinsNode()) {
        StoredTwins.assertHolds(second, added);
      }
      if (added == null) {
        assertThat(admin.redis.keys("*:e:*")).as("%s", use).isEmpty();
      }
    }
    assertThat(logs.lines()).isEmpty();
  }

  @Test
  void anOlderNodeRemovesAndReplacesWhatThisOneStored() throws IOException {
    List<String> olderKeys = writeAsAnOlderNode(Stored.ODD);
    var cache = twinsNode();
    Use.PUT_BY_ODD.applyTo(cache);
    StoredTwins.assertHolds(cache, 100);

    writeAsAnOlderNode(Stored.ODD);
    Task.eventually("the copies to go", () -> cache.size() == 0);
    StoredTwins.assertHolds(cache, 0);

    olderKeys.forEach(key -> server.call("DEL", key));
    Task.eventually("the copies to go", () -> cache.size() == 0);
    StoredTwins.assertHolds(cache, null);
  }

  @Test
  void aWriteLeavesNothingOutdatedWhereAnOlderNodeLooks() throws IOException {
    List<String> olderKeys = writeAsAnOlderNode(Stored.ODD);

    Use.PUT_BY_USUAL.applyTo(twinsNode());

    assertThat(admin.redis.keys("*:e:*")).doesNotContainAnyElementsOf(olderKeys);
  }

  @Test
  void whatAnOlderNodeStoresLaterIsFoundByTheOtherKeyToo() throws IOException {
    var cache = twinsNode();
    StoredTwins.assertHolds(cache, null);

    writeAsAnOlderNode(Stored.ODD);

    for (Twins twins : StoredTwins.all()) {
      Task.eventually("the entry", () -> cache.remove(twins.usual()));
    }
    StoredTwins.assertHolds(cache, null);
  }

  @Test
  void nodesThatSpellAKeyDifferentlyLoseNoUpdate() {
    List<URI> keys = List.of(URI.create("ab:c"), URI.create("Ab:c"), URI.create("AB:c"));
    List<LarderCache<URI, Integer>> nodes = List.of(node(), node(), node());
    nodes.get(0).put(keys.get(0), 0);

    Task.race(
        3,
        thread -> {
          for (int call = 0; call < 50; call++) {
            nodes
                .get(thread)
                .invoke(
                    keys.get(thread),
                    (entry, none) -> {
                      entry.setValue(entry.getValue() + 1);
                      return null;
                    });
          }
        });

    for (LarderCache<URI, Integer> node : nodes) {
      Task.eventually("the sum", () -> Integer.valueOf(150).equals(node.get(keys.get(0))));
      assertThat(node).hasSize(1);
    }
  }
}
