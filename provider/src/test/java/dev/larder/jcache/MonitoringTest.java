package dev.larder.jcache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.CacheBuilder;
import dev.larder.testing.Database;
import dev.larder.testing.Jvm;
import dev.larder.testing.Logs;
import java.io.IOException;
import java.io.Serializable;
import java.lang.management.ManagementFactory;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Path;
import java.rmi.server.RMIClientSocketFactory;
import java.rmi.server.RMIServerSocketFactory;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import javax.cache.integration.CacheLoaderException;
import javax.management.JMX;
import javax.management.ObjectName;
import javax.management.remote.JMXConnectorFactory;
import javax.management.remote.JMXConnectorServerFactory;
import javax.management.remote.JMXServiceURL;
import javax.management.remote.rmi.RMIConnectorServer;
import jdk.jfr.Recording;
import jdk.jfr.consumer.RecordingFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MonitoringTest {
  @RegisterExtension final Rig rig = new Rig();
  @RegisterExtension final Logs logs = new Logs();
  private final Database<Integer, String> database = new Database<>();

  /** Keeps both ends of the connector on loopback, whatever the machine's name resolves to. */
  private record Loopback()
      implements RMIClientSocketFactory, RMIServerSocketFactory, Serializable {
    @Override
    public Socket createSocket(String host, int port) throws IOException {
      return new Socket(InetAddress.getLoopbackAddress(), port);
    }

    @Override
    public ServerSocket createServerSocket(int port) throws IOException {
      return new ServerSocket(port, 0, InetAddress.getLoopbackAddress());
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"books", "a:b=c,type=x*?\"\n\\"})
  @SuppressWarnings("BanJNDI") // the address is the stub of the test's own server
  void aRemoteClientReadsResizesAndClearsACacheOfAnyName(String name) throws Exception {
    database.rows.put(0, "loaded");
    var cache =
        LarderCache.of(
            rig.manager.createCache(
                name, database.readThrough(rig.configuration()).setMaximumSize(5)));
    cache.put(-1, "brief", Duration.ofSeconds(1));
    rig.ticker.advanceSeconds(1);
    IntStream.rangeClosed(1, 6).forEach(key -> cache.put(key, "v"));
    cache.get(0);
    var server =
        JMXConnectorServerFactory.newJMXConnectorServer(
            new JMXServiceURL("service:jmx:rmi://127.0.0.1"),
            Map.of(
                RMIConnectorServer.RMI_CLIENT_SOCKET_FACTORY_ATTRIBUTE, new Loopback(),
                RMIConnectorServer.RMI_SERVER_SOCKET_FACTORY_ATTRIBUTE, new Loopback()),
            ManagementFactory.getPlatformMBeanServer());
    server.start();
    try (var client = JMXConnectorFactory.connect(server.getAddress())) {
      var connection = client.getMBeanServerConnection();
      ObjectName own =
          connection.queryNames(new ObjectName("dev.larder:*"), null).iterator().next();
      ObjectName standard =
          connection.queryNames(new ObjectName("javax.cache:*"), null).iterator().next();
      var bean = JMX.newMXBeanProxy(connection, own, LarderCacheMXBean.class);

      assertThat(own.getKeyProperty("Cache")).isIn(name, ObjectName.quote(name));
      assertThat(connection.getAttribute(standard, "CachePuts")).isEqualTo(7L);
      assertThat(List.of(bean.getSize(), bean.getWeight(), bean.getMaximum())).containsOnly(5L);
      assertThat(
              List.of(
                  bean.getEvictions(),
                  bean.getExpirations(),
                  bean.getLoads(),
                  bean.getLoadFailures()))
          .containsExactly(2L, 1L, 1L, 0L);
      assertThat(bean.getAverageLoadTime()).isPositive();

      bean.setMaximum(2);
      assertThat(cache.size()).isEqualTo(2);
      assertThatThrownBy(() -> bean.setMaximum(-1)).hasMessageContaining("negative");
      bean.clear();
      assertThat(cache.size()).isZero();
      cache.close();
      assertThat(connection.isRegistered(own)).isFalse();
    } finally {
      server.stop();
    }
  }

  @Test
  void flightRecorderSeesEachLoad(@TempDir Path folder) throws Exception {
    LarderCache<Integer, String> cache =
        rig.create(c -> database.readThrough(c).setStatisticsEnabled(false));
    Path file = folder.resolve("loads.jfr");
    try (Recording recording = new Recording()) {
      recording.start();
      cache.getAll(Set.of(1, 2, 3));
      database.onRead = key -> List.of().get(key);
      assertThatThrownBy(() -> cache.get(4)).isInstanceOf(CacheLoaderException.class);
      recording.dump(file);
    }

    assertThat(RecordingFile.readAllEvents(file))
        .filteredOn(event -> event.getEventType().getName().equals("dev.larder.Load"))
        .map(e -> e.getString("cache") + " " + e.getInt("keys") + " " + e.getBoolean("succeeded"))
        .containsExactly("cache0 3 true", "cache0 1 false");
  }

  @Test
  void whileFlightRecorderIsOffOrAbsentALoadDoesNotTouchIt() throws Exception {
    assertThat(Jvm.run(Loads.class, "-verbose:class"))
        .contains("loaded v")
        .doesNotContain("jdk.jfr.Event ");
    assertThat(Jvm.run(Loads.class, "--limit-modules", "java.base")).isEqualTo("loaded v");
  }

  static final class Loads {
    private Loads() {}

    public static void main(String[] args) {
      System.out.print("loaded " + CacheBuilder.newBuilder().build(key -> "v").getUnchecked(1));
    }
  }
}
