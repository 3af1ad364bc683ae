package dev.larder.internal.settings;

import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Modifier;
import java.util.List;
import java.util.stream.Stream;
import javax.cache.CacheException;
import javax.cache.configuration.Factory;

/** Finds the classes that settings name. Failures are as in {@link Values}. */
public final class Classes {
  private static final List<Class<?>> PRIMITIVES =
      List.of(
          boolean.class,
          byte.class,
          char.class,
          short.class,
          int.class,
          long.class,
          float.class,
          double.class);

  private Classes() {}

  /** Takes names as they are written in Java too: {@code byte[]}, {@code a.Outer.Inner}. */
  public static Class<?> type(String name, ClassLoader loader) {
    if (name.endsWith("[]")) {
      return type(name.substring(0, name.length() - 2), loader).arrayType();
    }
    for (Class<?> primitive : PRIMITIVES) {
      if (primitive.getName().equals(name)) {
        return primitive;
      }
    }
    for (StringBuilder binary = new StringBuilder(name); ; ) {
      try {
        return Class.forName(binary.toString(), false, loader);
      } catch (ClassNotFoundException | LinkageError e) {
        int dot = binary.lastIndexOf(".");
        if (dot < 0) {
          throw new IllegalArgumentException(
              "expected the full name of a class that the manager's class loader has", e);
        }
        binary.setCharAt(dot, '$');
      }
    }
  }

  /** Returns the constructor of a class that can play a role. */
  static Constructor<?> constructor(String name, Class<?> role, ClassLoader loader) {
    Class<?> type = type(name, loader);
    if (!role.isAssignableFrom(type) || Modifier.isAbstract(type.getModifiers())) {
      throw new IllegalArgumentException("expected a class that implements " + role.getName());
    }
    try {
      Constructor<?> constructor = type.getDeclaredConstructor();
      if (!constructor.trySetAccessible()) {
        throw new IllegalArgumentException("expected a public class in an exported package");
      }
      return constructor;
    } catch (NoSuchMethodException e) {
      throw new IllegalArgumentException("expected a class with a no-argument constructor", e);
    }
  }

  static List<Constructor<?>> constructors(String names, Class<?> role, ClassLoader loader) {
    return Stream.of(names.split("\\s*,\\s*", -1))
        .distinct()
        .<Constructor<?>>map(name -> constructor(name, role, loader))
        .toList();
  }

  /** Returns a factory that reports a failed construction against the line that asked for it. */
  @SuppressWarnings("unchecked") // the role was checked; type arguments cannot be
  static <T> Factory<T> factory(Object constructor, Line line) {
    return () -> {
      try {
        return (T) ((Constructor<?>) constructor).newInstance();
      } catch (ReflectiveOperationException | LinkageError e) {
        Throwable cause = e instanceof InvocationTargetException ? e.getCause() : e;
        CacheException mistake = line.mistake("its constructor failed with " + cause);
        mistake.addSuppressed(e);
        throw mistake;
      }
    };
  }
}
