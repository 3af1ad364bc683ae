package dev.larder.internal.settings;

import dev.larder.jcache.RedisCredentials;
import java.net.PasswordAuthentication;
import java.security.KeyStore;
import org.jspecify.annotations.Nullable;

/** Credentials that a setting names. They are equal by class, so that caches share a link. */
record NamedCredentials(RedisCredentials instance) implements RedisCredentials {
  @Override
  public @Nullable PasswordAuthentication login() throws Exception {
    return instance.login();
  }

  @Override
  public @Nullable PasswordAuthentication sentinelLogin() throws Exception {
    return instance.sentinelLogin();
  }

  @Override
  public @Nullable KeyStore trustStore() throws Exception {
    return instance.trustStore();
  }

  @Override
  public KeyStore.@Nullable PrivateKeyEntry clientCertificate() throws Exception {
    return instance.clientCertificate();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof NamedCredentials named
        && named.instance.getClass() == instance.getClass();
  }

  @Override
  public int hashCode() {
    return instance.getClass().hashCode();
  }
}
