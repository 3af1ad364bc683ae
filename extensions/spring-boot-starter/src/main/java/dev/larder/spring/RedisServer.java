package dev.larder.spring;

import static dev.larder.spring.BootTypes.get;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import java.net.PasswordAuthentication;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.URLEncoder;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.boot.ssl.NoSuchSslBundleException;
import org.springframework.boot.ssl.SslBundle;
import org.springframework.boot.ssl.SslBundles;

/**
 * The Redis that Spring Data would connect to.
 *
 * @param uri with no credentials, so that nothing which shows it can show them
 * @param bundle asked for each connection, since a bundle may be reloaded
 */
record RedisServer(
    String uri,
    @Nullable PasswordAuthentication login,
    @Nullable PasswordAuthentication sentinelLogin,
    @Nullable Supplier<SslBundle> bundle) {
  static final String KEYS = "spring.data.redis.";
  private static final int PORT = 6379;

  /** Prefers a bean of connection details, as from Docker Compose or Testcontainers. */
  static RedisServer of(BootProperties properties, BeanFactory beans) {
    for (Object details :
        BootTypes.beans(
            beans,
            "org.springframework.boot.data.redis.autoconfigure.DataRedisConnectionDetails",
            "org.springframework.boot.autoconfigure.data.redis.RedisConnectionDetails")) {
      // Boot's own only repeats the properties, and leaves out that a URL asks for TLS.
      if (!details.getClass().getName().matches("org\\.springframework\\..*\\.Properties\\w+")) {
        return ofDetails(details);
      }
    }
    return ofProperties(properties, beans);
  }

  private static RedisServer ofProperties(BootProperties properties, BeanFactory beans) {
    String bundleName = properties.text(KEYS + "ssl.bundle");
    boolean tls = properties.flag(KEYS + "ssl.enabled", bundleName != null);
    Supplier<SslBundle> bundle =
        tls && bundleName != null ? bundleNamed(bundleName, properties, beans) : null;
    var login = login(properties.text(KEYS + "username"), properties.text(KEYS + "password"));
    int database = properties.number(KEYS + "database", 0);
    String hosts =
        address(
            requireNonNullElse(properties.text(KEYS + "host"), "localhost"),
            properties.number(KEYS + "port", PORT));

    String written = properties.text(KEYS + "url");
    if (written != null) {
      URI url = parse(written, properties);
      tls |= url.getScheme().equals("rediss");
      hosts = address(url.getHost(), url.getPort() < 0 ? PORT : url.getPort());
      database = url.getPath().length() > 1 ? Integer.parseInt(url.getPath().substring(1)) : 0;
      String user = requireNonNullElse(url.getUserInfo(), "");
      int colon = user.indexOf(':');
      login = login(user.substring(0, Math.max(0, colon)), user.substring(colon + 1));
    }

    String master = properties.text(KEYS + "sentinel.master");
    List<String> sentinels = properties.list(KEYS + "sentinel.nodes");
    List<String> cluster = properties.list(KEYS + "cluster.nodes");
    if (master != null && !sentinels.isEmpty()) {
      return new RedisServer(
          uri(tls, String.join(",", sentinels), database, master),
          login,
          login(
              properties.text(KEYS + "sentinel.username"),
              properties.text(KEYS + "sentinel.password")),
          bundle);
    } else if (master != null || !sentinels.isEmpty()) {
      throw properties.mistake(
          KEYS + (master != null ? "sentinel.master" : "sentinel.nodes"),
          "Sentinel needs both sentinel.master and sentinel.nodes");
    } else if (!cluster.isEmpty()) {
      return new RedisServer(uri(tls, String.join(",", cluster), 0, null), login, null, bundle);
    } else if (!properties.list(KEYS + "masterreplica.nodes").isEmpty()) {
      throw properties.mistake(
          KEYS + "masterreplica.nodes", "Larder uses no replicas; name the master in redis-uri");
    }
    return new RedisServer(uri(tls, hosts, database, null), login, null, bundle);
  }

  private static URI parse(String written, BootProperties properties) {
    try {
      URI url = new URI(written);
      if (written.matches("rediss?://.*")
          && url.getHost() != null
          && url.getPath().matches("(/\\d{0,9})?")) {
        return url;
      }
    } catch (URISyntaxException malformed) {
      // Its message repeats the URL, with the password.
    }
    throw properties.mistake(
        KEYS + "url",
        "expected redis:// or rediss://, a host, and perhaps a port and a database; special"
            + " characters in a password are percent-encoded");
  }

  private static Supplier<SslBundle> bundleNamed(
      String name, BootProperties properties, BeanFactory beans) {
    SslBundles bundles = beans.getBean(SslBundles.class);
    try {
      bundles.getBundle(name);
    } catch (NoSuchSslBundleException missing) {
      throw properties.mistake(
          KEYS + "ssl.bundle", "there is no bundle '" + name + "' under spring.ssl.bundle");
    }
    return () -> bundles.getBundle(name);
  }

  private static RedisServer ofDetails(Object details) {
    Object sentinel = get(details, "getSentinel");
    Object cluster = get(details, "getCluster");
    Object part =
        sentinel != null ? sentinel : cluster != null ? cluster : get(details, "getStandalone");
    requireNonNull(part, "The Redis connection details name no server, sentinels or cluster");
    String hosts =
        get(part, "getNodes") instanceof List<?> nodes
            ? nodes.stream()
                .map(node -> address(get(node, "host"), get(node, "port")))
                .collect(joining(","))
            : address(get(part, "getHost"), get(part, "getPort"));
    // Boot 4 has the bundle on the whole, and Boot 3 on the part.
    Object whole = get(details, "getSslBundle");
    SslBundle bundle = (SslBundle) (whole != null ? whole : get(part, "getSslBundle"));
    return new RedisServer(
        uri(
            bundle != null,
            hosts,
            get(part, "getDatabase") instanceof Integer database ? database : 0,
            (String) get(sentinel, "getMaster")),
        loginOf(details),
        loginOf(sentinel),
        bundle == null ? null : () -> bundle);
  }

  private static String uri(boolean tls, String hosts, int database, @Nullable String master) {
    return (tls ? "rediss" : "redis")
        + (master == null ? "://" : "-sentinel://")
        + hosts
        + (database == 0 ? "" : "/" + database)
        + (master == null ? "" : "#" + URLEncoder.encode(master, UTF_8));
  }

  private static String address(@Nullable Object host, @Nullable Object port) {
    String name = String.valueOf(host);
    return (name.contains(":") && !name.startsWith("[") ? "[" + name + "]" : name) + ":" + port;
  }

  private static @Nullable PasswordAuthentication loginOf(@Nullable Object details) {
    return login((String) get(details, "getUsername"), (String) get(details, "getPassword"));
  }

  private static @Nullable PasswordAuthentication login(
      @Nullable String user, @Nullable String password) {
    return password == null || password.isEmpty()
        ? null
        : new PasswordAuthentication(
            user == null || user.isEmpty() ? null : user, password.toCharArray());
  }
}
