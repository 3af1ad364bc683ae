package dev.larder.internal.copy;

import static java.util.Objects.requireNonNull;

import java.lang.invoke.MethodHandle;
import java.util.Collection;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Adds a class's {@code writeReplace} and {@code readResolve} to the plan for its contents. */
final class HookPlans {
  private HookPlans() {}

  static Plan afterWriteReplace(Class<?> type, Plan contents) {
    MethodHandle hook = Hooks.writeReplace(type);
    return hook == null ? contents : new Replacing(hook, contents);
  }

  static Plan beforeReadResolve(Class<?> type, Plan contents) {
    MethodHandle hook = Hooks.readResolve(type);
    return hook == null ? contents : new Resolving(hook, contents);
  }

  private record Replacing(MethodHandle writeReplace, Plan contents) implements Plan {
    @Override
    public @Nullable Object copy(Object original, Graph graph) throws Exception {
      Object standIn = Hooks.substitute(writeReplace, original);
      return standIn == null || standIn.getClass() != original.getClass()
          ? graph.copy(standIn)
          : contents.copy(ownForm(original, standIn), graph);
    }

    @Override
    public @Nullable Object copyInCycle(Object original, Graph graph) throws Exception {
      Object standIn = requireNonNull(Hooks.substitute(writeReplace, original));
      if (standIn.getClass() == original.getClass()) {
        return contents.copyInCycle(ownForm(original, standIn), graph);
      }
      Object copy = graph.copy(standIn);
      Graph.require(
          Hooks.readResolve(standIn.getClass()) == null || isOfSameSize(original, copy),
          "a cycle leads to an object that is made from a serial form");
      return copy;
    }

    @Override
    public boolean isAwaited() {
      return true;
    }

    /** A stream calls the hook itself, and must not apply it to its own result. */
    private Object ownForm(Object original, Object standIn) {
      return contents == StreamPlan.INSTANCE ? original : standIn;
    }

    /** Only of a collection can it be seen that it was made whole from unfinished parts. */
    private static boolean isOfSameSize(Object original, @Nullable Object copy) {
      return original instanceof Collection<?> one
          ? copy instanceof Collection<?> other && one.size() == other.size()
          : original instanceof Map<?, ?> map
              && copy instanceof Map<?, ?> otherMap
              && map.size() == otherMap.size();
    }
  }

  private record Resolving(MethodHandle readResolve, Plan contents) implements Plan {
    @Override
    public @Nullable Object copy(Object original, Graph graph) throws Exception {
      return resolve(contents.copy(original, graph), graph);
    }

    @Override
    public @Nullable Object copyInCycle(Object original, Graph graph) throws Exception {
      return resolve(contents.copyInCycle(original, graph), graph);
    }

    @Override
    public boolean isAwaited() {
      return contents.isAwaited();
    }

    private @Nullable Object resolve(@Nullable Object copy, Graph graph) throws Exception {
      graph.settle();
      return Hooks.substitute(readResolve, requireNonNull(copy));
    }
  }
}
