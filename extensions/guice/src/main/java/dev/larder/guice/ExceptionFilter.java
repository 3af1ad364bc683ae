package dev.larder.guice;

import java.util.List;

/** A pair of attributes such as {@code evictFor} and {@code noEvictFor}. */
final class ExceptionFilter {
  private final List<Class<? extends Throwable>> included;
  private final List<Class<? extends Throwable>> excluded;

  ExceptionFilter(Class<? extends Throwable>[] included, Class<? extends Throwable>[] excluded) {
    this.included = List.of(included);
    this.excluded = List.of(excluded);
  }

  /** With neither list given, every exception is cached, but none allows a put or a removal. */
  boolean isEmpty() {
    return included.isEmpty() && excluded.isEmpty();
  }

  boolean admits(Throwable failure) {
    return (included.isEmpty() || included.stream().anyMatch(type -> type.isInstance(failure)))
        && excluded.stream().noneMatch(type -> type.isInstance(failure));
  }
}
