package dev.larder.internal.copy;

import org.jspecify.annotations.Nullable;

/** An object whose hook is still writing, so that its copy is blank. They form a stack. */
final class OpenWriter {
  final Object original;
  final @Nullable OpenWriter outer;
  private final int place;
  private boolean met;

  OpenWriter(Object original, int place, @Nullable OpenWriter outer) {
    this.original = original;
    this.place = place;
    this.outer = outer;
  }

  /** Hears that the copy at a place has been handed out. */
  void meet(int handedOut) {
    for (OpenWriter each = this; each != null && each.place >= handedOut; each = each.outer) {
      each.met |= each.place == handedOut;
    }
  }

  /** Returns the innermost writer whose blank copy has been handed out, if any. */
  @Nullable OpenWriter firstMet() {
    OpenWriter each = this;
    while (each != null && !each.met) {
      each = each.outer;
    }
    return each;
  }
}
