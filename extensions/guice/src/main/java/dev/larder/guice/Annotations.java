package dev.larder.guice;

import static java.util.stream.Collectors.joining;

import java.lang.annotation.Annotation;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import javax.cache.annotation.CacheDefaults;
import javax.cache.annotation.CachePut;
import javax.cache.annotation.CacheRemove;
import javax.cache.annotation.CacheRemoveAll;
import javax.cache.annotation.CacheResult;
import javax.cache.annotation.CacheValue;
import org.jspecify.annotations.Nullable;

/** Finds the cache annotations that apply to a method. */
final class Annotations {
  /** In order of effect. Removals come first, so that they spare what the same call stores. */
  private static final List<Class<? extends Annotation>> KINDS =
      List.of(CacheRemoveAll.class, CacheRemove.class, CachePut.class, CacheResult.class);

  private Annotations() {}

  static boolean anyApplyTo(Method method) {
    return !applyingTo(method).isEmpty();
  }

  /** Returns the method's own cache annotations or, if it has none, those of its class that fit. */
  static List<Annotation> applyingTo(Method method) {
    // A bridge carries copies of its target's annotations, and would apply them a second time.
    if (method.isSynthetic()) {
      return List.of();
    }
    List<Annotation> annotations = on(method);
    if (annotations.isEmpty()) {
      annotations = on(method.getDeclaringClass());
      annotations.removeIf(annotation -> !fits(annotation, method));
    }
    return annotations;
  }

  /** Includes methods that cannot be intercepted, so that they can be reported. */
  static List<Method> annotatedMethods(Class<?> type) {
    List<Method> methods = new ArrayList<>();
    for (Class<?> c = type; c != null && c != Object.class; c = c.getSuperclass()) {
      methods.addAll(Arrays.asList(c.getDeclaredMethods()));
    }
    Arrays.stream(type.getMethods()).filter(Method::isDefault).forEach(methods::add);
    return methods.stream().filter(Annotations::anyApplyTo).toList();
  }

  /** Returns the declaring class's defaults, or else the nearest that a class inheriting it has. */
  static @Nullable CacheDefaults defaultsFor(Class<?> type, Method method) {
    Class<?> declarer = method.getDeclaringClass();
    CacheDefaults defaults = declarer.getAnnotation(CacheDefaults.class);
    for (Class<?> c = type;
        defaults == null && c != null && declarer.isAssignableFrom(c);
        c = c.getSuperclass()) {
      defaults = c.getAnnotation(CacheDefaults.class);
    }
    return defaults;
  }

  /** Returns the name that JSR-107 gives the method's cache by default. */
  static String nameOf(Method method) {
    return method.getDeclaringClass().getName()
        + "."
        + method.getName()
        + Arrays.stream(method.getParameterTypes())
            .map(Class::getName)
            .collect(joining(",", "(", ")"));
  }

  private static List<Annotation> on(AnnotatedElement element) {
    List<Annotation> found = new ArrayList<>();
    for (Class<? extends Annotation> kind : KINDS) {
      Annotation annotation = element.getAnnotation(kind);
      if (annotation != null) {
        found.add(annotation);
      }
    }
    return found;
  }

  private static boolean fits(Annotation ofClass, Method method) {
    int modifiers = method.getModifiers();
    if (!Modifier.isPublic(modifiers) || Modifier.isStatic(modifiers) || overridesObject(method)) {
      return false;
    }
    if (ofClass instanceof CachePut) {
      return Arrays.stream(method.getParameters())
          .anyMatch(p -> p.isAnnotationPresent(CacheValue.class));
    }
    return !(ofClass instanceof CacheResult) || method.getReturnType() != void.class;
  }

  private static boolean overridesObject(Method method) {
    return Arrays.stream(Object.class.getDeclaredMethods())
        .anyMatch(
            m ->
                m.getName().equals(method.getName())
                    && Arrays.equals(m.getParameterTypes(), method.getParameterTypes()));
  }
}
