package dev.larder.hibernate;

import static java.util.Objects.requireNonNullElse;

import java.util.Collection;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.UnaryOperator;

/** The marks of a cache that no other JVM uses. None is ever lost. */
final class LocalMarks implements Marks {
  private final Map<Object, Mark> marks = new ConcurrentHashMap<>();
  private final Mark initial;

  LocalMarks(Mark initial) {
    this.initial = initial;
  }

  @Override
  public Mark read(Object subject) {
    return marks.getOrDefault(subject, initial);
  }

  @Override
  public void update(Object subject, UnaryOperator<Mark> change) {
    marks.compute(subject, (same, mark) -> change.apply(requireNonNullElse(mark, initial)));
  }

  @Override
  public void prepare(Collection<?> subjects) {}
}
