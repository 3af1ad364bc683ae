package dev.larder.internal.engine.segment;

/** Work outside the segments that {@link Upkeep} sees to. It may block. */
public interface Chore {
  Chore NONE = new Chore() {};

  /** Whether work will fall due without any call. */
  default boolean hasWorkAhead() {
    return false;
  }

  default boolean hasWorkDue() {
    return false;
  }

  /** Does a little of what is due, and returns whether to go on. */
  default boolean doSome() {
    return false;
  }
}
