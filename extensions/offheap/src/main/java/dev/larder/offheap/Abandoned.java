package dev.larder.offheap;

import java.lang.ref.Cleaner;

/** Gives back what belonged to a cache that was dropped without being closed. */
final class Abandoned {
  /** Its thread ends when this class is unloaded. */
  static final Cleaner CLEANER = Cleaner.create();

  private Abandoned() {}
}
