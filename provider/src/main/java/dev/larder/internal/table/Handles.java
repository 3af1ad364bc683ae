package dev.larder.internal.table;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;

/** Looks up {@link VarHandle}s for static initialisers. */
public final class Handles {
  private Handles() {}

  /** Returns the handle of a field of the class that made {@code lookup}. */
  public static VarHandle of(MethodHandles.Lookup lookup, String field, Class<?> type) {
    try {
      return lookup.findVarHandle(lookup.lookupClass(), field, type);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("No field " + field + " in " + lookup.lookupClass(), e);
    }
  }
}
