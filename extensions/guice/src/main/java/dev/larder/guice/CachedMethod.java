package dev.larder.guice;

import java.lang.annotation.Annotation;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.List;
import javax.cache.annotation.CachePut;
import javax.cache.annotation.CacheRemove;
import javax.cache.annotation.CacheRemoveAll;
import javax.cache.annotation.CacheResult;
import org.jspecify.annotations.Nullable;

/** Runs a method together with all that its cache annotations ask for. */
final class CachedMethod {
  private final List<WriteStep> before = new ArrayList<>();
  private final List<WriteStep> after = new ArrayList<>();
  private final @Nullable ResultStep result;

  /** The method itself, with any interceptors that lie further in. */
  interface Body {
    @Nullable Object proceed() throws Throwable;
  }

  /**
   * Reads the annotations, and runs none of the user's code.
   *
   * @throws MisuseException if they cannot be honoured
   */
  CachedMethod(Class<?> type, Method method, Collaborators collaborators) {
    int obstacles = method.getModifiers() & (Modifier.PRIVATE | Modifier.STATIC | Modifier.FINAL);
    if (obstacles != 0) {
      throw new MisuseException(
          method,
          "is " + Modifier.toString(obstacles) + ", so its cache annotations cannot be applied.");
    }
    ResultStep found = null;
    for (Annotation annotation : Annotations.applyingTo(method)) {
      if (annotation instanceof CacheRemoveAll removeAll) {
        add(WriteStep.removeAll(type, method, removeAll, collaborators));
      } else if (annotation instanceof CacheRemove remove) {
        add(WriteStep.remove(type, method, remove, collaborators));
      } else if (annotation instanceof CachePut put) {
        add(WriteStep.put(type, method, put, collaborators));
      } else {
        found = new ResultStep(type, method, (CacheResult) annotation, collaborators);
      }
    }
    result = found;
  }

  private void add(WriteStep step) {
    (step.isAfterInvocation() ? after : before).add(step);
  }

  @Nullable Object invoke(Object target, @Nullable Object[] arguments, Body body) throws Throwable {
    for (WriteStep step : before) {
      step.prepare(target, arguments).run();
    }
    ResultStep.Entry entry = result == null ? null : result.prepare(target, arguments);
    Object cached = entry == null ? null : entry.recall();
    return cached != null ? cached : run(target, arguments, body, entry);
  }

  private @Nullable Object run(
      Object target, @Nullable Object[] arguments, Body body, ResultStep.@Nullable Entry entry)
      throws Throwable {
    List<Runnable> writes = new ArrayList<>(after.size());
    for (WriteStep step : after) {
      writes.add(step.prepare(target, arguments));
    }
    Object value;
    try {
      value = body.proceed();
    } catch (Throwable failure) {
      for (int i = 0; i < writes.size(); i++) {
        if (after.get(i).appliesDespite(failure)) {
          runWithoutHiding(failure, writes.get(i));
        }
      }
      if (entry != null) {
        runWithoutHiding(failure, () -> entry.storeFailure(failure));
      }
      throw failure;
    }
    writes.forEach(Runnable::run);
    if (entry != null) {
      entry.store(value);
    }
    return value;
  }

  private static void runWithoutHiding(Throwable failure, Runnable write) {
    try {
      write.run();
    } catch (RuntimeException secondary) {
      if (secondary != failure) {
        failure.addSuppressed(secondary);
      }
    }
  }
}
