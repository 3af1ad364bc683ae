package dev.larder.internal.copy;

import static java.util.Objects.requireNonNull;

import java.util.function.UnaryOperator;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/** Copies keys and values, or passes them through in a cache that stores by reference. */
public final class Copying {
  private static final Copying BY_REFERENCE = new Copying(null);

  private final @Nullable UnaryOperator<Object> copier;

  private Copying(@Nullable UnaryOperator<Object> copier) {
    this.copier = copier;
  }

  public static Copying byReference() {
    return BY_REFERENCE;
  }

  /** Copies by the rules of Java serialization, resolving classes through the given loader. */
  public static Copying byValue(ClassLoader loader) {
    return new Copying(new GraphCopier(loader));
  }

  /**
   * Returns an instance that shares no mutable state with the given one.
   *
   * @throws CacheException if it cannot be copied
   */
  @SuppressWarnings("unchecked") // as with serialization, a readResolve could prove this wrong
  public <T> T copy(T object) {
    return copier == null || Immutables.isCommon(object) ? object : (T) copier.apply(object);
  }

  /** As {@link #copy}, for a value that the cache will keep and hand out only as further copies. */
  @SuppressWarnings("unchecked")
  public <T> T copyToKeep(T value) {
    return copier instanceof GraphCopier graphs && !Immutables.isCommon(value)
        ? (T) graphs.copyToKeep(value)
        : copy(value);
  }

  public <T> @Nullable T copyOrNull(@Nullable T object) {
    return object == null ? null : copy(object);
  }

  /** Whether {@link #copy} would do any work. */
  public boolean copies(Object object) {
    return copier != null && !Immutables.isCommon(object) && !Immutables.contains(object);
  }

  /** Returns a way of copying that uses a user's function. */
  public static Copying with(UnaryOperator<Object> custom) {
    return new Copying(
        object -> {
          if (Immutables.contains(object)) {
            return object;
          }
          try {
            return requireNonNull(custom.apply(object), "the copier returned null");
          } catch (RuntimeException e) {
            throw new CacheException("Cannot copy a " + object.getClass().getName() + ": " + e, e);
          }
        });
  }
}
