package dev.larder.guice;

import java.lang.annotation.Annotation;
import java.lang.reflect.Array;
import java.util.Arrays;
import javax.cache.annotation.CacheInvocationParameter;
import javax.cache.annotation.CacheKeyInvocationContext;
import javax.cache.annotation.GeneratedCacheKey;
import org.jspecify.annotations.Nullable;

/**
 * The default key. It holds nothing of the method, so that different methods share entries.
 *
 * <p>The hash is not stored: that of an enum, for one, changes from one JVM to the next.
 */
final class ArgumentsKey implements GeneratedCacheKey {
  private static final long serialVersionUID = 1L;

  private final @Nullable Object[] arguments;

  ArgumentsKey(CacheKeyInvocationContext<? extends Annotation> call) {
    CacheInvocationParameter[] parameters = call.getKeyParameters();
    arguments = new Object[parameters.length];
    for (int i = 0; i < parameters.length; i++) {
      arguments[i] = snapshot(parameters[i].getValue());
    }
  }

  /** Copies arrays, since the method may sort one and the caller may fill it again. */
  private static @Nullable Object snapshot(@Nullable Object argument) {
    if (argument instanceof Object[] elements) {
      return Arrays.stream(elements).map(ArgumentsKey::snapshot).toArray();
    }
    if (argument == null || !argument.getClass().isArray()) {
      return argument;
    }
    int length = Array.getLength(argument);
    Object copy = Array.newInstance(argument.getClass().getComponentType(), length);
    System.arraycopy(argument, 0, copy, 0, length);
    return copy;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof ArgumentsKey key && Arrays.deepEquals(arguments, key.arguments);
  }

  @Override
  public int hashCode() {
    return Arrays.deepHashCode(arguments);
  }

  @Override
  public String toString() {
    return Arrays.deepToString(arguments);
  }
}
