package dev.larder.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.jcache.SettingException;
import dev.larder.testredis.RedisProcess;
import java.net.PasswordAuthentication;
import java.nio.file.Path;
import java.security.KeyStore;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.boot.ssl.DefaultSslBundleRegistry;
import org.springframework.boot.ssl.SslBundle;
import org.springframework.boot.ssl.SslStoreBundle;
import org.springframework.mock.env.MockEnvironment;

/** Only the last test connects. */
class RedisServerTest {
  private final DefaultSslBundleRegistry bundles = new DefaultSslBundleRegistry();

  private RedisServer server(String... properties) {
    var environment = new MockEnvironment();
    for (String property : properties) {
      String[] parts = property.split("=", 2);
      environment.setProperty(RedisServer.KEYS + parts[0], parts[1]);
    }
    var beans = new DefaultListableBeanFactory();
    beans.registerSingleton("bundles", bundles);
    return RedisServer.of(new BootProperties(environment), beans);
  }

  private static String text(PasswordAuthentication login) {
    return login.getUserName() + " " + new String(login.getPassword());
  }

  @Test
  void theUriHasAllButTheCredentials() {
    assertThat(server().uri()).isEqualTo("redis://localhost:6379");
    assertThat(server("cluster.nodes=a:1,b:2").uri()).isEqualTo("redis://a:1,b:2");
    var server =
        server("host=::1", "port=7", "database=2", "ssl.enabled=true", "username=u", "password=pw");
    assertThat(server.uri()).isEqualTo("rediss://[::1]:7/2");
    assertThat(text(server.login())).isEqualTo("u pw");
    assertThat(server.toString()).doesNotContain("pw");
  }

  @Test
  void aUrlBeatsTheOtherKeys() {
    var server = server("url=rediss://u:p%40ss@a/4", "host=b", "password=other", "database=1");
    assertThat(server.uri()).isEqualTo("rediss://a:6379/4");
    assertThat(text(server.login())).isEqualTo("u p@ss");
    assertThat(text(server("url=redis://alone@a").login())).isEqualTo("null alone");
  }

  @Test
  void sentinelsHaveALoginOfTheirOwn() {
    var server =
        server(
            "sentinel.master=main", "sentinel.nodes=a:1,b:2", "sentinel.password=s", "database=1");
    assertThat(server.uri()).isEqualTo("redis-sentinel://a:1,b:2/1#main");
    assertThat(text(server.sentinelLogin())).isEqualTo("null s");
  }

  @Test
  void aMistakeNamesItsKeyAndNoPassword() {
    for (String property :
        new String[] {"url=redis://:hunter 2@a", "port=x", "ssl.bundle=b", "sentinel.master=m"}) {
      assertThatThrownBy(() -> server(property))
          .isInstanceOf(SettingException.class)
          .hasNoCause()
          .hasMessageContaining(RedisServer.KEYS + property.substring(0, property.indexOf('=')))
          .hasMessageNotContaining("hunter");
    }
  }

  @Test
  void aBundleGivesTheTrustStoreAndTheClientsKey(@TempDir Path folder) throws Exception {
    String keytool = Path.of(System.getProperty("java.home"), "bin", "keytool").toString();
    new ProcessBuilder(
            keytool,
            "-genkeypair",
            "-keyalg",
            "EC",
            "-dname",
            "CN=a",
            "-keystore",
            "keys",
            "-storepass",
            "secret")
        .directory(folder.toFile())
        .start()
        .waitFor();
    KeyStore keys = KeyStore.getInstance(folder.resolve("keys").toFile(), "secret".toCharArray());
    bundles.registerBundle("b", SslBundle.of(SslStoreBundle.of(keys, "secret", keys)));

    var credentials = new ServerCredentials(ServerCredentials.NONE, server("ssl.bundle=b"));
    assertThat(credentials.server().uri()).startsWith("rediss://");
    assertThat(credentials.trustStore()).isSameAs(keys);
    assertThat(credentials.clientCertificate().getCertificate())
        .isEqualTo(keys.getCertificate("mykey"));
  }

  @Test
  void theMasterIsFoundThroughASentinel() {
    try (var master = new RedisProcess();
        var sentinel =
            RedisProcess.sentinel("sentinel monitor main 127.0.0.1 " + master.port() + " 1")) {
      Apps.app(
              "larder.*.redis-uri=spring",
              "spring.data.redis.database=2",
              "spring.data.redis.timeout=20s",
              "spring.data.redis.sentinel.master=main",
              "spring.data.redis.sentinel.nodes[0]=127.0.0.1:" + sentinel.port())
          .run(context -> Apps.cache(context, "rates").put("k", "v"));
      assertThat(master.call("INFO", "keyspace")).contains("db2:keys=1");
    }
  }
}
