package dev.larder.internal.jcache;

import dev.larder.internal.copy.Copying;
import dev.larder.internal.engine.mutation.Intake;
import dev.larder.internal.engine.segment.Heap;
import dev.larder.internal.threads.CacheLog;
import dev.larder.internal.tier.TierKind;
import dev.larder.jcache.LarderConfiguration;
import java.lang.invoke.MethodType;
import javax.cache.configuration.Configuration;
import org.jspecify.annotations.Nullable;

/** Refuses keys and values that are not of the declared types, and copies the rest. */
final class CheckedIntake<K, V> implements Intake<K, V> {
  /** Spring stores this in place of null, in a cache of any type. */
  private static final String SPRING_NULL = "org.springframework.cache.support.NullValue";

  private final String cache;
  private final Class<?> keyType;
  private final Class<?> valueType;
  private final Copying keyCopying;
  private final Copying copying;

  /** A tier finds a key by its fields and bounds the heap, so no key strays there. */
  private final boolean tiered;

  private @Nullable StrayKeys<K> strayKeys;

  private CheckedIntake(
      String cache, Configuration<K, V> configuration, Copying keyCopying, Copying copying) {
    this.cache = cache;
    this.keyCopying = keyCopying;
    this.copying = copying;
    tiered =
        configuration instanceof LarderConfiguration<?, ?> larder && !TierKind.of(larder).isEmpty();
    keyType = boxed(configuration.getKeyType());
    valueType = boxed(configuration.getValueType());
  }

  /** Returns null if there is nothing to check or copy. */
  static <K, V> @Nullable Intake<K, V> of(
      String cache, Configuration<K, V> configuration, Copying keyCopying, Copying copying) {
    boolean untyped =
        configuration.getKeyType() == Object.class && configuration.getValueType() == Object.class;
    return untyped && !configuration.isStoreByValue()
        ? null
        : new CheckedIntake<>(cache, configuration, keyCopying, copying);
  }

  static boolean isValue(Class<?> type, Object value) {
    return type.isInstance(value) || value.getClass().getName().equals(SPRING_NULL);
  }

  static Class<?> boxed(Class<?> type) {
    return type.isPrimitive() ? MethodType.methodType(type).wrap().returnType() : type;
  }

  @Override
  public K key(K key, int hash, Heap<K, V> heap) {
    if (!keyType.isInstance(key)) {
      throw mismatch("keys", keyType, key);
    }
    K copy = keyCopying.copy(key);
    if (copy != key && !tiered && StrayKeys.isStray(key, copy)) {
      strayKeys().admit(key, copy, hash, heap);
    }
    return copy;
  }

  private synchronized StrayKeys<K> strayKeys() {
    if (strayKeys == null) {
      strayKeys = new StrayKeys<>(new CacheLog(cache));
    }
    return strayKeys;
  }

  @Override
  public V value(V value) {
    if (!isValue(valueType, value)) {
      throw mismatch("values", valueType, value);
    }
    return copying.copyToKeep(value);
  }

  @Override
  public boolean isCostly(K key) {
    return keyCopying.copies(key);
  }

  private ClassCastException mismatch(String what, Class<?> declared, Object given) {
    return new ClassCastException(
        "The cache '%s' takes %s of %s, not %s"
            .formatted(cache, what, declared.getName(), given.getClass().getName()));
  }
}
