package dev.larder.internal.copy;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.ObjectStreamClass;
import java.io.OutputStream;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/** Finds what one of the JDK's wrappers wraps, with a stream that writes to nowhere. */
final class Peephole extends ShallowOutput {
  /** A stream costs more to make than to use. A thread-local would outlive Larder's loader. */
  private static final AtomicReferenceArray<@Nullable Peephole> POOL =
      new AtomicReferenceArray<>(32);

  /**
   * What a wrapper holds.
   *
   * @param backing the wrapped object, or what its {@code writeReplace} gave
   * @param locksAnother whether it is synchronized on something other than itself
   * @param keyType the class of a checked map's keys
   * @param valueType the class of a checked wrapper's values or elements, if it could be seen
   */
  record Sight(
      Object backing,
      boolean locksAnother,
      @Nullable Class<?> keyType,
      @Nullable Class<?> valueType) {}

  private final AtomicBoolean busy = new AtomicBoolean(true);
  private @Nullable Object host;
  private @Nullable Object backing;
  private @Nullable Class<?> keyType;
  private @Nullable Class<?> valueType;
  private boolean keyHasSuperclass;
  private boolean locksAnother;

  private Peephole() throws IOException {
    super(OutputStream.nullOutputStream());
  }

  /** The backing is shown as itself if it is among the objects that are known to be held. */
  static Sight into(Object wrapper, List<Object> held) throws IOException {
    if (!held.isEmpty()) {
      Peephole own = new Peephole();
      for (Object part : held) {
        own.introduce(part);
      }
      return own.look(wrapper);
    }
    int slot = (int) (Thread.currentThread().getId() % POOL.length());
    Peephole pooled = POOL.get(slot);
    Peephole stream =
        pooled != null && pooled.busy.compareAndSet(false, true) ? pooled : new Peephole();
    boolean clean = false;
    try {
      Sight sight = stream.look(wrapper);
      stream.forget();
      clean = true;
      return sight;
    } finally {
      if (!clean) {
        POOL.compareAndSet(slot, stream, null);
      } else if (pooled == null) {
        POOL.set(slot, stream);
      }
    }
  }

  private Sight look(Object wrapper) throws IOException {
    writeHost(wrapper, /* unshared= */ true);
    // A class is described once, so a map's values are then of its keys' class or a superclass.
    Class<?> values = valueType != null || keyHasSuperclass ? valueType : keyType;
    return new Sight(requireNonNull(backing), locksAnother, keyType, values);
  }

  private void forget() throws IOException {
    reset();
    host = null;
    backing = null;
    keyType = null;
    valueType = null;
    keyHasSuperclass = false;
    locksAnother = false;
    busy.setRelease(false);
  }

  @Override
  void meetHost(Object written) {
    host = written;
  }

  /** The serial forms have the backing ahead of the lock, and between a map's two classes. */
  @Override
  @Nullable Object meet(@Nullable Object part, boolean wasIntroduced) {
    if (backing == null) {
      backing = part;
    } else if (part != host && part != backing) {
      locksAnother = true;
    }
    return null;
  }

  @Override
  protected void writeClassDescriptor(ObjectStreamClass description) {
    Class<?> type = description.forClass();
    if (backing != null) {
      valueType = valueType == null ? type : valueType;
    } else if (keyType != null) {
      keyHasSuperclass = true;
    } else if (!type.getName().startsWith("java.util.Collections$")) {
      keyType = type;
    }
  }

  @Override
  protected void annotateProxyClass(Class<?> type) {
    writeClassDescriptor(ObjectStreamClass.lookupAny(type));
  }
}
