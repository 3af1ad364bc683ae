package dev.larder.hibernate;

import java.util.Collection;
import java.util.function.UnaryOperator;

/** Marks by subject, apart from any cache that a setting can bound or expire. */
interface Marks {
  /** Returns "changed just now" if it is not known. */
  Mark read(Object subject);

  /** Changes a mark atomically. Throws {@link javax.cache.CacheException} if it may not have. */
  void update(Object subject, UnaryOperator<Mark> change);

  /** Sees to it that these marks are known, so that the first transactions can store. */
  void prepare(Collection<?> subjects);
}
