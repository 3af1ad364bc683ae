package dev.larder.internal.copy;

/** How the instances of one class are copied. */
@FunctionalInterface
interface Plan {
  /** For immutable objects. */
  Plan SHARE = (original, graph) -> original;

  /** For objects that only serialization can copy faithfully. */
  Plan SERIALIZE =
      (original, graph) -> {
        throw new Graph.NeedsSerialization();
      };

  /**
   * Returns the copy. A plan that makes it before its contents tells {@link Graph#started}, so that
   * a cycle can lead back to it.
   */
  Object copy(Object original, Graph graph) throws ReflectiveOperationException;
}
