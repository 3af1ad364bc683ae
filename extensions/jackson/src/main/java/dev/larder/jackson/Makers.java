package dev.larder.jackson;

import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Finds what makes a collection or map of a given class, if its contents are all that it has. */
final class Makers {
  private static final ClassValue<Optional<Executable>> FOUND =
      new ClassValue<>() {
        @Override
        protected Optional<Executable> computeValue(Class<?> type) {
          Constructor<?> constructor = findConstructor(type);
          return Optional.ofNullable(constructor != null ? constructor : findCopyFactory(type));
        }
      };

  private Makers() {}

  static @Nullable Constructor<?> constructorOf(Class<?> type) {
    return FOUND.get(type).orElse(null) instanceof Constructor<?> constructor ? constructor : null;
  }

  static @Nullable Method copyFactoryOf(Class<?> type) {
    return FOUND.get(type).orElse(null) instanceof Method method ? method : null;
  }

  /** Returns null if a subclass has fields of its own, which its contents would not restore. */
  private static @Nullable Constructor<?> findConstructor(Class<?> type) {
    if (Modifier.isAbstract(type.getModifiers())
        || Fields.of(type).anyMatch(field -> !Fields.isOfJdk(field.getDeclaringClass()))) {
      return null;
    }
    for (Constructor<?> constructor : type.getDeclaredConstructors()) {
      if (constructor.getParameterCount() == 0) {
        boolean usable =
            Fields.isOfJdk(type)
                ? Modifier.isPublic(type.getModifiers() & constructor.getModifiers())
                : extendsJdkContainer(type) && constructor.trySetAccessible();
        return usable ? constructor : null;
      }
    }
    return null;
  }

  private static boolean extendsJdkContainer(Class<?> type) {
    Class<?> above = type;
    while (!Fields.isOfJdk(above)) {
      above = above.getSuperclass();
    }
    return Containers.includes(above) && !Modifier.isAbstract(above.getModifiers());
  }

  /** Finds a {@code copyOf} such as Guava's immutable collections have. */
  private static @Nullable Method findCopyFactory(Class<?> type) {
    String name = Containers.isSorted(type) ? "copyOfSorted" : "copyOf";
    for (Class<?> owner = type; owner != null; owner = owner.getSuperclass()) {
      if (Modifier.isPublic(owner.getModifiers()) && !Fields.isOfJdk(owner)) {
        for (Method method : owner.getDeclaredMethods()) {
          if (method.getName().equals(name)
              && Modifier.isStatic(method.getModifiers())
              && Modifier.isPublic(method.getModifiers())
              && method.getReturnType() == owner
              && method.getParameterCount() == 1
              && method.getParameterTypes()[0].isAssignableFrom(Containers.interfaceOf(type))) {
            return method;
          }
        }
        return null;
      }
    }
    return null;
  }
}
