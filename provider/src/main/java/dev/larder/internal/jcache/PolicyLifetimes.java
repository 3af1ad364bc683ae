package dev.larder.internal.jcache;

import dev.larder.internal.expiry.FixedLifetimes;
import dev.larder.internal.expiry.Lifetimes;
import dev.larder.internal.threads.CacheLog;
import java.util.Set;
import java.util.function.Function;
import javax.cache.expiry.AccessedExpiryPolicy;
import javax.cache.expiry.CreatedExpiryPolicy;
import javax.cache.expiry.Duration;
import javax.cache.expiry.EternalExpiryPolicy;
import javax.cache.expiry.ExpiryPolicy;
import javax.cache.expiry.ModifiedExpiryPolicy;
import javax.cache.expiry.TouchedExpiryPolicy;
import org.jspecify.annotations.Nullable;

/** An {@link ExpiryPolicy} in the engine's terms. */
final class PolicyLifetimes<K, V> implements Lifetimes<K, V> {
  /** These classes are final and always give the same answers, so they are asked only once. */
  private static final Set<Class<?>> STANDARD =
      Set.of(
          EternalExpiryPolicy.class,
          CreatedExpiryPolicy.class,
          ModifiedExpiryPolicy.class,
          AccessedExpiryPolicy.class,
          TouchedExpiryPolicy.class);

  private final ExpiryPolicy policy;
  private final CacheLog log;
  private volatile boolean warned;

  private PolicyLifetimes(ExpiryPolicy policy, CacheLog log) {
    this.log = log;
    this.policy = policy;
  }

  static <K, V> Lifetimes<K, V> of(@Nullable ExpiryPolicy policy, CacheLog log) {
    if (policy == null) {
      return FixedLifetimes.eternal();
    }
    if (!STANDARD.contains(policy.getClass())) {
      return new PolicyLifetimes<>(policy, log);
    }
    return new FixedLifetimes<>(
        nanos(policy.getExpiryForCreation(), FOREVER),
        nanos(policy.getExpiryForUpdate(), KEEP),
        nanos(policy.getExpiryForAccess(), KEEP));
  }

  /** If the policy throws, the value is not cached: that is slow, but never stale. */
  @Override
  public long onCreate(K key, V value) {
    return ask(ExpiryPolicy::getExpiryForCreation, FOREVER, 0);
  }

  @Override
  public long onUpdate(K key, V value) {
    return ask(ExpiryPolicy::getExpiryForUpdate, KEEP, KEEP);
  }

  @Override
  public long onRead(K key, V value) {
    return ask(ExpiryPolicy::getExpiryForAccess, KEEP, KEEP);
  }

  private long ask(Function<ExpiryPolicy, @Nullable Duration> method, long ifNull, long ifThrown) {
    try {
      return nanos(method.apply(policy), ifNull);
    } catch (Exception failure) {
      if (!warned) {
        warned = true;
        log.warn(policy.getClass().getName() + " failed; this is logged only once", failure);
      }
      return ifThrown;
    }
  }

  private static long nanos(@Nullable Duration duration, long ifNull) {
    if (duration == null) {
      return ifNull;
    }
    return duration.isEternal()
        ? FOREVER
        : duration.getTimeUnit().toNanos(duration.getDurationAmount());
  }
}
