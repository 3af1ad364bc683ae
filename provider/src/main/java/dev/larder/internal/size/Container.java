package dev.larder.internal.size;

import java.util.Collection;
import java.util.HashSet;
import java.util.Map;
import java.util.function.IntToLongFunction;

/**
 * The contents of a collection or map of the JDK.
 *
 * @param structure the bytes of its arrays and nodes, by its size
 */
record Container(boolean isMap, IntToLongFunction structure) implements Contents<Object> {
  @Override
  public void show(Object object, Walk walk) {
    if (isMap) {
      Map<?, ?> map = (Map<?, ?>) object;
      int size = map.size();
      begin(size, 2L * size, walk);
      map.forEach(walk::offer);
      return;
    }
    Collection<?> collection = (Collection<?>) object;
    int size = collection.size();
    begin(size, size, walk);
    if (collection instanceof HashSet) {
      // Its iterator would leave a view behind, and so change its size.
      for (Object element : collection.toArray()) {
        walk.offer(element, null);
      }
    } else {
      collection.forEach(element -> walk.offer(element, null));
    }
  }

  void begin(int size, long parts, Walk walk) {
    walk.count(structure.applyAsLong(size));
    walk.expect(parts);
  }
}
