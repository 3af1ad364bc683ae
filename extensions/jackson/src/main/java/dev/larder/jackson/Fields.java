package dev.larder.jackson;

import java.io.Serializable;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What reflection says of a class's state. */
final class Fields {
  private static final Set<String> HOOKS =
      Set.of("writeObject", "readObject", "writeReplace", "readResolve", "writeExternal");

  /** Why Jackson's properties would not be all of a class's state, if they would not. */
  private static final ClassValue<Optional<String>> LOSS =
      new ClassValue<>() {
        @Override
        protected Optional<String> computeValue(Class<?> type) {
          return Optional.ofNullable(lossIn(type));
        }
      };

  private static final ClassValue<Optional<Method>> READ_RESOLVE =
      new ClassValue<>() {
        @Override
        protected Optional<Method> computeValue(Class<?> type) {
          return Stream.of(type.getDeclaredMethods())
              .filter(method -> method.getName().equals("readResolve"))
              .filter(method -> method.getParameterCount() == 0)
              .findAny()
              .filter(method -> !isOfJdk(type) && method.trySetAccessible());
        }
      };

  private Fields() {}

  /** Lets a class swap what was read for its one instance, as it does under serialization. */
  static Object resolved(Object read) {
    Method method =
        read instanceof Serializable && !(read instanceof Enum)
            ? READ_RESOLVE.get(read.getClass()).orElse(null)
            : null;
    try {
      return method == null ? read : method.invoke(read);
    } catch (ReflectiveOperationException e) {
      throw new Refusal("readResolve failed with " + e.getCause(), e);
    }
  }

  private static Stream<Class<?>> lineageOf(Class<?> type) {
    return Stream.<Class<?>>iterate(type, Objects::nonNull, Class::getSuperclass);
  }

  /** Returns the fields of an instance, inherited and transient ones included. */
  static Stream<Field> of(Class<?> type) {
    return lineageOf(type)
        .flatMap(each -> Stream.of(each.getDeclaredFields()))
        .filter(field -> !Modifier.isStatic(field.getModifiers()));
  }

  static boolean isOfJdk(Class<?> type) {
    ClassLoader loader = type.getClassLoader();
    return loader == null || loader == ClassLoader.getPlatformClassLoader();
  }

  static boolean hasOwnSerialForm(Class<?> type) {
    return Serializable.class.isAssignableFrom(type)
        && lineageOf(type)
            .flatMap(each -> Stream.of(each.getDeclaredMethods()))
            .anyMatch(method -> HOOKS.contains(method.getName()));
  }

  /** Refuses a class that Jackson would write and read without complaint, but not whole. */
  static void checkStorable(Class<?> type) {
    String loss = LOSS.get(type).orElse(null);
    if (loss != null) {
      throw new Refusal("a " + type.getName() + " cannot be stored whole: " + loss);
    }
  }

  private static @Nullable String lossIn(Class<?> type) {
    if (isOfJdk(type)) {
      return "Jackson has no serializer for it";
    }
    for (Field field : of(type).toList()) {
      if (isOfJdk(field.getDeclaringClass())) {
        return "it inherits private state from " + field.getDeclaringClass().getName();
      }
      if (field.isSynthetic() && field.getName().matches("(this|val)\\$.*")) {
        return "it is an inner class; make it static";
      }
      if (Modifier.isTransient(field.getModifiers()) && hasOwnSerialForm(type)) {
        return "only its serialization methods restore the transient field " + field.getName();
      }
    }
    return null;
  }
}
