package dev.larder.jcache;

import java.net.PasswordAuthentication;
import java.security.KeyStore;
import org.jspecify.annotations.Nullable;

/**
 * Supplies what a Redis tier needs to connect, in place of the URI's credentials and the JVM's
 * trust store. Each method is called for every new connection, on a background thread, so what it
 * returns may rotate. One that throws fails that attempt, which is logged and made again.
 *
 * <p>The caches of a manager share their connections if their instances are equal.
 */
public interface RedisCredentials {
  /**
   * Returns the user, which may be null, and the password; or null for those of the URI. It is also
   * called every ten seconds, and open connections log in again when the answer has changed.
   */
  default @Nullable PasswordAuthentication login() throws Exception {
    return null;
  }

  /** Returns the sentinels' user and password; or null for those of the URI. */
  default @Nullable PasswordAuthentication sentinelLogin() throws Exception {
    return null;
  }

  /** Returns the certificates to trust; or null for those of the JVM. */
  default @Nullable KeyStore trustStore() throws Exception {
    return null;
  }

  /** Returns the private key and certificate chain to show a server that asks; or null for none. */
  default KeyStore.@Nullable PrivateKeyEntry clientCertificate() throws Exception {
    return null;
  }
}
