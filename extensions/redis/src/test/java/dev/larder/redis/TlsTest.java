package dev.larder.redis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.jcache.LarderCache;
import java.nio.file.Path;
import java.security.KeyStore;
import javax.cache.CacheException;
import javax.net.ServerSocketFactory;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** TLS, which ends at a proxy, since not every build of Redis has it. */
class TlsTest extends Cluster {
  private static final String PASSWORD = "changeit";

  @Test
  void onlyATrustedServerIsUsed(@TempDir Path directory) throws Exception {
    Path keys = directory.resolve("keys.p12");
    String uri =
        closing(new Wire(server.port(), selfSigned(keys))).uri().replace("redis:", "rediss:");

    assertThatThrownBy(() -> nodeAt(uri, "redis-timeout=20s"))
        .isInstanceOf(CacheException.class)
        .hasMessageContaining("certif");

    System.setProperty("javax.net.ssl.trustStore", keys.toString());
    System.setProperty("javax.net.ssl.trustStorePassword", PASSWORD);
    try {
      LarderCache<String, Integer> secure = nodeAt(uri, "redis-timeout=20s");
      secure.put("k", 1);
      assertThat(node().getAndPut("k", 2)).isEqualTo(1);
      warm(secure, "k", 2);
    } finally {
      System.clearProperty("javax.net.ssl.trustStore");
      System.clearProperty("javax.net.ssl.trustStorePassword");
    }
  }

  private static ServerSocketFactory selfSigned(Path file) throws Exception {
    Process keytool =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "keytool").toString(),
                "-genkeypair",
                "-keyalg",
                "EC",
                "-dname",
                "CN=test",
                "-ext",
                "san=ip:127.0.0.1",
                "-storepass",
                PASSWORD,
                "-keystore",
                file.toString())
            .start();
    assertThat(keytool.waitFor()).isZero();
    var managers = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
    managers.init(
        KeyStore.getInstance(file.toFile(), PASSWORD.toCharArray()), PASSWORD.toCharArray());
    SSLContext context = SSLContext.getInstance("TLS");
    context.init(managers.getKeyManagers(), null, null);
    return context.getServerSocketFactory();
  }
}
