package dev.larder.internal.copy;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.OutputStream;
import java.util.IdentityHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Writes one object, and shows a subclass each of its parts instead of going into them. It is the
 * only lawful way to see the fields of a class whose module is closed.
 *
 * <p>A stream calls a part's {@code writeReplace} first, and so shows only a stand-in for it,
 * unless the part was {@linkplain #introduce introduced}.
 */
abstract class ShallowOutput extends SerialCopier.Output {
  /** From the marker that the stream now has for an object, to that object. */
  private @Nullable IdentityHashMap<Object, Object> introduced;

  private @Nullable Object newcomer;
  private boolean atHost;

  ShallowOutput(OutputStream out) throws IOException {
    super(out);
    enableReplaceObject(true);
  }

  /** Returns what to write for a part; anything but null or a string is gone into. */
  abstract @Nullable Object meet(@Nullable Object part, boolean wasIntroduced) throws IOException;

  /** Hears of the object that is written in place of the host, which as a rule is the host. */
  void meetHost(Object written) {}

  /**
   * Writes a string, and has the stream show this object as itself from now on. The stream
   * remembers the marker as the replacement, but has no handle for it, so it asks again each time.
   */
  final void introduce(Object object) throws IOException {
    newcomer = object;
    writeUnshared(object);
  }

  final void writeHost(Object host, boolean unshared) throws IOException {
    atHost = true;
    if (unshared) {
      writeUnshared(host);
    } else {
      writeObject(host);
    }
  }

  @Override
  protected final @Nullable Object replaceObject(@Nullable Object object) throws IOException {
    if (newcomer != null) {
      if (introduced == null) {
        introduced = new IdentityHashMap<>();
      }
      String marker = Integer.toString(introduced.size());
      introduced.put(marker, newcomer);
      newcomer = null;
      return marker;
    }
    Object known = introduced == null ? null : introduced.get(object);
    Object actual = known != null ? known : object;
    if (!atHost) {
      return meet(actual, known != null);
    }
    atHost = false;
    meetHost(requireNonNull(actual));
    return actual;
  }

  /** Returns a failure as a stream's method can throw it. */
  static IOException forStream(Exception failure) {
    return failure instanceof IOException io ? io : new IOException(failure);
  }
}
