package dev.larder.internal.copy;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.table.ClassTable;
import java.io.Externalizable;
import java.io.IOException;
import java.io.OptionalDataException;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodType;
import java.lang.reflect.Constructor;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the constructors and methods that serialization calls. The JDK exports a factory for that
 * purpose; it is called by name because the compiler warns of any other use. What is kept with a
 * class here is the JDK's own, and so holds no loader but that class's.
 */
final class Hooks {
  private static final MethodType SUBSTITUTION = MethodType.methodType(Object.class, Object.class);

  /** On JDK 17 each of these defines a class, which is too slow to do twice. */
  private static final ClassValue<Optional<Constructor<?>>> BLANK =
      ClassTable.perClass(
          type ->
              Optional.ofNullable(
                  (Constructor<?>)
                      ask(
                          Externalizable.class.isAssignableFrom(type)
                              ? "newConstructorForExternalization"
                              : "newConstructorForSerialization",
                          Class.class,
                          type)));

  private static final ClassValue<Optional<MethodHandle>> WRITE_REPLACE =
      ClassTable.perClass(type -> Optional.ofNullable(find("writeReplace", type, SUBSTITUTION)));

  private static final ClassValue<Optional<MethodHandle>> READ_RESOLVE =
      ClassTable.perClass(type -> Optional.ofNullable(find("readResolve", type, SUBSTITUTION)));

  private Hooks() {}

  /** Returns what makes an instance as serialization does, or null if nothing can. */
  static @Nullable Constructor<?> blank(Class<?> type) {
    return BLANK.get(type).orElse(null);
  }

  static @Nullable MethodHandle writeReplace(Class<?> type) {
    return WRITE_REPLACE.get(type).orElse(null);
  }

  static @Nullable MethodHandle readResolve(Class<?> type) {
    return READ_RESOLVE.get(type).orElse(null);
  }

  /** Returns the method that this very class declares, for {@link #call}. */
  static @Nullable MethodHandle writeObject(Class<?> level) {
    return find(
        "writeObject", level, MethodType.methodType(void.class, Object.class, Object.class));
  }

  /** Returns the method that this very class declares, for {@link #call}. */
  static @Nullable MethodHandle readObject(Class<?> level) {
    return find("readObject", level, MethodType.methodType(void.class, Object.class, Object.class));
  }

  /** Whether a class, or a superclass outside the JDK, has a say in how it is read. */
  static boolean hasOwnReader(Class<?> type) {
    return readResolve(type) != null
        || Externalizable.class.isAssignableFrom(type)
        || Stream.<Class<?>>iterate(
                type, each -> each.getClassLoader() != null, Class::getSuperclass)
            .anyMatch(level -> readObject(level) != null);
  }

  /** Calls a {@code writeReplace} or a {@code readResolve}. */
  static @Nullable Object substitute(MethodHandle hook, Object object) throws Exception {
    try {
      return (Object) hook.invokeExact(object);
    } catch (Exception | Error failure) {
      throw failure;
    } catch (Throwable other) {
      throw new IOException(other);
    }
  }

  /** Calls a {@code writeObject} or a {@code readObject}. */
  static void call(MethodHandle hook, Object object, Object stream) throws Exception {
    try {
      hook.invokeExact(object, stream);
    } catch (Exception | Error failure) {
      throw failure;
    } catch (Throwable other) {
      throw new IOException(other);
    }
  }

  /** Returns what tells a hook that primitive data, or the end of its data, comes next. */
  static OptionalDataException noObjectNext(int bytes) {
    var signal =
        (OptionalDataException)
            requireNonNull(
                ask("newOptionalDataExceptionForSerialization", boolean.class, bytes == 0));
    signal.length = bytes;
    return signal;
  }

  private static @Nullable MethodHandle find(String hook, Class<?> type, MethodType shape) {
    var handle = (MethodHandle) ask(hook + "ForSerialization", Class.class, type);
    return handle == null ? null : handle.asType(shape);
  }

  private static @Nullable Object ask(String method, Class<?> parameter, Object argument) {
    try {
      Class<?> factory = Class.forName("sun.reflect.ReflectionFactory");
      return factory
          .getMethod(method, parameter)
          .invoke(factory.getMethod("getReflectionFactory").invoke(null), argument);
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("Cannot call " + method + " for " + argument, e);
    }
  }
}
