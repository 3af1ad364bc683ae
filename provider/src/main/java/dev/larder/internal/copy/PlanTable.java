package dev.larder.internal.copy;

import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Plans by exact class, since a subclass may have state and hooks of its own. */
final class PlanTable {
  /** A plan that is given its originals with their type. */
  @FunctionalInterface
  interface TypedPlan<T> {
    @Nullable Object copy(T original, Graph graph) throws Exception;
  }

  private final Map<Class<?>, Plan> plans = new HashMap<>();

  @Nullable Plan get(Class<?> type) {
    return plans.get(type);
  }

  void put(Class<?> type, Plan plan) {
    plans.put(type, plan);
  }

  <T> void add(Class<T> type, TypedPlan<T> plan) {
    put(type, (original, graph) -> plan.copy(type.cast(original), graph));
  }

  /** For classes that have no public name. */
  @SuppressWarnings("unchecked")
  <T> void addLike(T example, TypedPlan<T> plan) {
    add((Class<T>) example.getClass(), plan);
  }

  /** For collections that are made from all their contents at once. */
  <T> void addAwaited(T example, TypedPlan<T> plan) {
    put(
        example.getClass(),
        new Plan() {
          @Override
          @SuppressWarnings("unchecked")
          public @Nullable Object copy(Object original, Graph graph) throws Exception {
            return plan.copy((T) original, graph);
          }

          @Override
          public boolean isAwaited() {
            return true;
          }
        });
  }
}
