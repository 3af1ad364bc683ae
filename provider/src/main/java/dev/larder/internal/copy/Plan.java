package dev.larder.internal.copy;

import java.io.NotSerializableException;
import org.jspecify.annotations.Nullable;

/** How the instances of one class are copied. */
@FunctionalInterface
interface Plan {
  /** For immutable objects. */
  Plan SHARE = (original, graph) -> original;

  /** For objects that serialization refuses. */
  Plan REFUSE =
      (original, graph) -> {
        throw new NotSerializableException(original.getClass().getName());
      };

  /**
   * Returns the copy, which only a {@code readResolve} or {@code writeReplace} can make null. A
   * plan that makes it before its contents tells {@link Graph#started}, so that a cycle can lead
   * back to it.
   */
  @Nullable Object copy(Object original, Graph graph) throws Exception;

  /**
   * Returns the copy when a cycle has led back to an object that has none yet. The mutable objects
   * on the way have been started, so this second call ends, and the graph keeps its result.
   */
  default @Nullable Object copyInCycle(Object original, Graph graph) throws Exception {
    return copy(original, graph);
  }

  /** Whether a field that closes a cycle had better be set later than call {@link #copyInCycle}. */
  default boolean isAwaited() {
    return false;
  }
}
