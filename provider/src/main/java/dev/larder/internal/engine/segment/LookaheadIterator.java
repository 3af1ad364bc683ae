package dev.larder.internal.engine.segment;

import static java.util.Objects.requireNonNull;

import java.util.Iterator;
import java.util.NoSuchElementException;
import org.jspecify.annotations.Nullable;

/** An iterator that finds each element in {@link #hasNext}, so that one which it promises comes. */
public abstract class LookaheadIterator<E> implements Iterator<E> {
  private @Nullable E ahead;

  /** Returns null at the end. */
  protected abstract @Nullable E findNext();

  @Override
  public final boolean hasNext() {
    if (ahead == null) {
      ahead = findNext();
    }
    return ahead != null;
  }

  @Override
  public final E next() {
    if (!hasNext()) {
      throw new NoSuchElementException();
    }
    E element = requireNonNull(ahead);
    ahead = null;
    return element;
  }
}
