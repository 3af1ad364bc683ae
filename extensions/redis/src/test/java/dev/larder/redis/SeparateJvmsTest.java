package dev.larder.redis;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.jcache.LarderCache;
import dev.larder.testing.Pause;
import dev.larder.testing.Peer;
import dev.larder.testing.Task;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CountDownLatch;
import java.util.stream.IntStream;
import javax.cache.Cache;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Nodes in processes of their own. */
class SeparateJvmsTest extends OneServer {
  private static final int KEYS = 10;

  @TempDir Path temporary;

  /** Does what it is told, and answers each line with one. */
  static final class Node {
    public static void main(String[] args) throws IOException {
      LarderCache<String, Integer> cache =
          LarderCache.of(Admin.node(args[0], "redis-timeout=" + args[1]).getCache("cache"));
      var orders = new BufferedReader(new InputStreamReader(System.in, UTF_8));
      System.out.println("ready");
      for (String order; (order = orders.readLine()) != null; System.out.println(view(cache))) {
        switch (order) {
          case "increment" ->
              Task.race(
                  2,
                  thread ->
                      IntStream.range(0, 2_500)
                          .forEach(call -> cache.invoke("k0", (entry, none) -> increment(entry))));
          case "race" ->
              Task.race(2, thread -> race(cache, new Random(args[2].hashCode() + thread)));
          case "hang" -> cache.invoke("k0", (entry, none) -> increment(entry) + hang());
          case "hang loading" -> cache.getOrCompute("k0", key -> hang());
          default -> {}
        }
      }
    }

    private static int hang() {
      System.out.println("holding");
      Pause.await(new CountDownLatch(1));
      return 0;
    }

    private static void race(LarderCache<String, Integer> cache, Random random) {
      for (int call = 0; call < 1_500; call++) {
        String key = "k" + random.nextInt(KEYS);
        switch (random.nextInt(6)) {
          case 0 -> cache.put(key, random.nextInt());
          case 1 -> cache.remove(key);
          case 2 -> cache.putIfAbsent(key, random.nextInt());
          case 3 -> cache.getOrCompute(key, absent -> random.nextInt());
          default -> cache.get(key);
        }
      }
    }
  }

  private static String view(Cache<String, Integer> cache) {
    return IntStream.range(0, KEYS).mapToObj(key -> cache.get("k" + key)).toList().toString();
  }

  private Peer start(String timeout, String seed) throws IOException {
    return closing(new Peer(temporary, Node.class, server.uri(), timeout, seed));
  }

  private static void tellAll(List<Peer> peers, String order) throws IOException {
    for (Peer peer : peers) {
      peer.tell(order);
    }
    for (Peer peer : peers) {
      assertThat(peer.readLine()).startsWith("[");
    }
  }

  @Test
  void tenThousandIncrementsAreAllCountedAndRacingNodesConverge() throws IOException {
    List<Peer> peers = List.of(start("20s", "a"), start("20s", "b"));
    for (Peer peer : peers) {
      assertThat(peer.readLine()).isEqualTo("ready");
    }
    LarderCache<String, Integer> truth = node("maximum-size=0");

    tellAll(peers, "increment");
    assertThat(truth.get("k0")).isEqualTo(10_000);

    for (int round = 0; round < 2; round++) {
      tellAll(peers, "race");
      for (Peer peer : peers) {
        Task.eventually("agreement", () -> view(truth).equals(viewOf(peer)));
      }
    }
  }

  private static String viewOf(Peer peer) {
    try {
      peer.tell("look");
      return peer.readLine();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"hang", "hang loading"})
  void theLeaseOfAKilledNodeLapses(String order) throws IOException {
    Peer peer = start("2s", "a");
    peer.tell(order);
    assertThat(List.of(peer.readLine(), peer.readLine())).containsExactly("ready", "holding");
    LarderCache<String, Integer> survivor = node("redis-timeout=10s");

    peer.kill();

    assertThat(survivor.getOrCompute("k0", key -> 5)).isEqualTo(5);
    assertThat(survivor.<Integer>invoke("k0", (entry, none) -> increment(entry))).isEqualTo(6);
  }
}
