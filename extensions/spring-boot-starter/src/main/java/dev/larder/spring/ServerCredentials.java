package dev.larder.spring;

import static java.util.Objects.requireNonNullElse;

import dev.larder.jcache.RedisCredentials;
import java.net.PasswordAuthentication;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.util.Collections;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.ssl.SslBundle;

/**
 * Spring's passwords and certificates for Redis, wherever a cache's own {@code redis-credentials}
 * gives none. Equal instances share their connections.
 */
record ServerCredentials(RedisCredentials own, RedisServer server) implements RedisCredentials {
  static final RedisCredentials NONE = new RedisCredentials() {};

  @Override
  public @Nullable PasswordAuthentication login() throws Exception {
    PasswordAuthentication login = own.login();
    return login != null ? login : server.login();
  }

  @Override
  public @Nullable PasswordAuthentication sentinelLogin() throws Exception {
    PasswordAuthentication login = own.sentinelLogin();
    return login != null ? login : server.sentinelLogin();
  }

  @Override
  public @Nullable KeyStore trustStore() throws Exception {
    KeyStore store = own.trustStore();
    Supplier<SslBundle> bundle = server.bundle();
    return store != null || bundle == null ? store : bundle.get().getStores().getTrustStore();
  }

  @Override
  public KeyStore.@Nullable PrivateKeyEntry clientCertificate() throws Exception {
    KeyStore.PrivateKeyEntry entry = own.clientCertificate();
    Supplier<SslBundle> bundle = server.bundle();
    return entry != null || bundle == null ? entry : keyIn(bundle.get());
  }

  private static KeyStore.@Nullable PrivateKeyEntry keyIn(SslBundle bundle) throws Exception {
    KeyStore store = bundle.getStores().getKeyStore();
    if (store == null) {
      return null;
    }
    String wanted = bundle.getKey().getAlias();
    String password =
        requireNonNullElse(
            bundle.getKey().getPassword(),
            requireNonNullElse(bundle.getStores().getKeyStorePassword(), ""));
    for (String alias : Collections.list(store.aliases())) {
      if ((wanted == null || wanted.equalsIgnoreCase(alias))
          && store.getKey(alias, password.toCharArray()) instanceof PrivateKey key) {
        return new KeyStore.PrivateKeyEntry(key, store.getCertificateChain(alias));
      }
    }
    return null;
  }
}
