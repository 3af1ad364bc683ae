package dev.larder.internal.settings;

import dev.larder.jcache.LarderConfiguration;
import javax.cache.configuration.FactoryBuilder;
import javax.cache.expiry.AccessedExpiryPolicy;
import javax.cache.expiry.ExpiryPolicy;
import javax.cache.expiry.TouchedExpiryPolicy;
import org.jspecify.annotations.Nullable;

/** Tells whether a configuration's entries may expire, without making a user's policy. */
final class Expiries {
  private Expiries() {}

  static boolean any(LarderConfiguration<?, ?> configuration) {
    return configuration.getExpireAfterWrite().isPresent()
        || configuration.getExpireAfterAccess().isPresent()
        || !isEternal(policyOf(configuration));
  }

  /** Whether some lifetime counts from a write, and not from any use. */
  static boolean afterWrite(LarderConfiguration<?, ?> configuration) {
    ExpiryPolicy policy = policyOf(configuration);
    return configuration.getExpireAfterWrite().isPresent()
        || !(isEternal(policy)
            || policy instanceof AccessedExpiryPolicy
            || policy instanceof TouchedExpiryPolicy);
  }

  /** Returns null unless the factory only hands out a policy that exists already. */
  private static @Nullable ExpiryPolicy policyOf(LarderConfiguration<?, ?> configuration) {
    var factory = configuration.getExpiryPolicyFactory();
    return factory instanceof FactoryBuilder.SingletonFactory<?> ? factory.create() : null;
  }

  private static boolean isEternal(@Nullable ExpiryPolicy policy) {
    return policy != null
        && policy.getClass().getPackageName().equals("javax.cache.expiry")
        && policy.getExpiryForCreation().isEternal();
  }
}
