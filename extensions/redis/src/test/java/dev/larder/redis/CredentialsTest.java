package dev.larder.redis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.jcache.LarderCache;
import dev.larder.jcache.LarderCachingProvider;
import dev.larder.jcache.RedisCredentials;
import dev.larder.testing.Task;
import dev.larder.testredis.RedisProcess;
import java.io.IOException;
import java.net.InetAddress;
import java.net.PasswordAuthentication;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Properties;
import javax.cache.CacheException;
import javax.cache.CacheManager;
import javax.cache.configuration.MutableConfiguration;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLServerSocket;
import javax.net.ssl.TrustManagerFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Passwords and certificates. TLS ends at a proxy, since not every build of Redis has it. */
class CredentialsTest extends OneServer {
  private static final char[] PASSWORD = "changeit".toCharArray();

  @TempDir Path directory;

  /** A class for the setting to name. */
  static final class Vault implements RedisCredentials {
    static volatile String password;

    @Override
    public PasswordAuthentication login() throws IOException {
      if (password == null) {
        throw new IOException("the vault is sealed");
      }
      return new PasswordAuthentication("app", password.toCharArray());
    }
  }

  private record Tls(KeyStore trustStore, KeyStore.PrivateKeyEntry clientCertificate)
      implements RedisCredentials {}

  @Test
  void aPasswordRotatesForNewConnectionsAndForOpenOnes() throws Exception {
    server.require("ACL", "SETUSER", "app", "on", ">first-one", "~*", "+@all");
    Vault.password = null;
    LarderCache<String, Integer> cache = node("redis-credentials=" + Vault.class.getName());
    assertThatThrownBy(() -> cache.put("k", 1)).hasMessageContaining("the vault is sealed");
    Vault.password = "first-one";
    awaitState(cache, "up");

    server.require("ACL", "SETUSER", "app", "resetpass", ">second-one");
    Vault.password = "second-one";
    server.require("CLIENT", "KILL", "USER", "app");
    retry(() -> cache.put("k", 2));

    Task.eventually("a new login of both connections", () -> calls(server, "auth") == 2);
    assertThat(logs.lines()).noneMatch(line -> line.contains("-one"));
  }

  @Test
  void aServerThatRepeatsThePasswordCutShortDoesNotGetItLogged() {
    RedisProcess old = closing(new RedisProcess("--rename-command", "HELLO", "hidden"));

    assertThatThrownBy(() -> nodeAt(old.uri().replace("//", "//:" + "secret".repeat(30) + "@")))
        .hasMessageContaining("6.2")
        .hasMessageNotContaining("secret");
  }

  @Test
  void cachesThatNameOneClassShareALink() {
    server.require("ACL", "SETUSER", "app", "on", ">first-one", "~*", "+@all");
    Vault.password = "first-one";
    Properties settings = new Properties();
    settings.put("larder.*.redis-uri", server.uri());
    settings.put("larder.*.redis-credentials", Vault.class.getName());
    CacheManager manager =
        closing(new LarderCachingProvider().getCacheManager(null, null, settings));

    List.of("a", "b", "c").forEach(name -> manager.createCache(name, new MutableConfiguration<>()));

    Task.eventually(
        "two connections",
        () ->
            admin.redis.clientList().lines().filter(line -> line.contains("user=app")).count()
                == 2);
  }

  @Test
  void onlyAServerThatTheJvmTrustsIsUsed() throws Exception {
    String uri = behindTls(selfSigned("server"), null);

    assertThatThrownBy(() -> nodeAt(uri, "redis-timeout=20s"))
        .isInstanceOf(CacheException.class)
        .hasMessageContaining("certif");

    System.setProperty("javax.net.ssl.trustStore", directory.resolve("server").toString());
    System.setProperty("javax.net.ssl.trustStorePassword", new String(PASSWORD));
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

  @Test
  void codeSuppliesATrustStoreAndAClientCertificate() throws Exception {
    KeyStore servers = selfSigned("server");
    KeyStore clients = selfSigned("client");
    String uri = behindTls(servers, clients);
    var own =
        (KeyStore.PrivateKeyEntry)
            clients.getEntry("own", new KeyStore.PasswordProtection(PASSWORD));

    assertThat(with(uri, new Tls(servers, own)).putIfAbsent("k", 1)).isTrue();

    assertThatThrownBy(() -> with(uri, new Tls(servers, null)).put("k", 2))
        .isInstanceOf(CacheException.class);
    assertThatThrownBy(() -> with(uri, new Tls(clients, own))).isInstanceOf(CacheException.class);
    assertThatThrownBy(() -> with(server.uri(), new Tls(servers, own)))
        .hasMessageContaining("rediss");
  }

  private LarderCache<String, Integer> with(String uri, RedisCredentials credentials) {
    return nodeWith(uri, each -> each.setRedisCredentials(credentials), "redis-timeout=20s");
  }

  /** With {@code clients}, it demands one of their certificates. */
  private String behindTls(KeyStore own, KeyStore clients) throws Exception {
    var keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
    keys.init(own, PASSWORD);
    var trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
    trust.init(clients);
    SSLContext context = SSLContext.getInstance("TLS");
    context.init(keys.getKeyManagers(), trust.getTrustManagers(), null);
    var front =
        (SSLServerSocket)
            context
                .getServerSocketFactory()
                .createServerSocket(0, 50, InetAddress.getLoopbackAddress());
    front.setNeedClientAuth(clients != null);
    return closing(new Wire(server.port(), front)).uri().replace("redis:", "rediss:");
  }

  private KeyStore selfSigned(String name) throws Exception {
    Path file = directory.resolve(name);
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "keytool").toString());
    Collections.addAll(
        command, "-genkeypair -alias own -keyalg EC -ext san=ip:127.0.0.1".split(" ", -1));
    Collections.addAll(
        command,
        "-dname",
        "CN=" + name,
        "-storepass",
        new String(PASSWORD),
        "-keystore",
        "" + file);
    assertThat(new ProcessBuilder(command).start().waitFor()).isZero();
    return KeyStore.getInstance(file.toFile(), PASSWORD);
  }
}
