package dev.larder.guice;

import java.lang.reflect.Method;

/** Says that the annotations of a method cannot be honoured. */
final class MisuseException extends IllegalArgumentException {
  MisuseException(Method method, String problem) {
    super(Annotations.nameOf(method) + " " + problem);
  }
}
