package dev.larder.internal.copy;

import java.io.Externalizable;
import java.lang.invoke.MethodHandle;
import java.lang.reflect.Constructor;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Copies an object that writes or reads itself, by giving its hooks a {@link Tape} for a stream.
 * The objects that it writes are copied by their own plans.
 */
final class TapePlan implements Plan {
  private final Constructor<?> blank;

  /** Null for an {@link Externalizable}. */
  private final @Nullable List<Level> levels;

  private final boolean writesItself;

  private TapePlan(Constructor<?> blank, @Nullable List<Level> levels) {
    this.blank = blank;
    this.levels = levels;
    writesItself = levels == null || levels.stream().anyMatch(level -> level.writeObject != null);
  }

  static Plan of(Constructor<?> blank, List<Level> levels) {
    return new TapePlan(blank, levels);
  }

  static Plan ofExternalizable(Constructor<?> blank) {
    return new TapePlan(blank, null);
  }

  @Override
  public Object copy(Object original, Graph graph) throws Exception {
    int doubts = graph.doubts();
    // A hook may hold a lock over what it writes, or change it afterwards.
    boolean onWrite = writesItself && !graph.hints.copiesOnRead(original);
    Object copy = graph.started(blank.newInstance());
    if (levels == null) {
      copyExternalizable((Externalizable) original, (Externalizable) copy, graph, onWrite);
    } else {
      copyLevels(original, copy, levels, graph, onWrite);
    }
    if (graph.doubts() != doubts) {
      Refill.adopt(original, copy, graph);
    }
    return copy;
  }

  private static void copyExternalizable(
      Externalizable original, Externalizable copy, Graph graph, boolean onWrite) throws Exception {
    Tape tape = new Tape(graph, null, onWrite);
    graph.beginWriting(original);
    original.writeExternal(new TapeOutput(tape, original));
    graph.endWriting();
    copy.readExternal(new TapeInput(tape, copy));
    tape.requireInStep();
  }

  private static void copyLevels(
      Object original, Object copy, List<Level> all, Graph graph, boolean onWrite)
      throws Exception {
    Tape[] tapes = new Tape[all.size()];
    graph.beginWriting(original);
    for (int index = 0; index < tapes.length; index++) {
      Level level = all.get(index);
      tapes[index] = new Tape(graph, level, onWrite);
      if (level.writeObject == null) {
        tapes[index].writeFieldsOf(original);
      } else {
        Hooks.call(level.writeObject, original, new TapeOutput(tapes[index], original));
      }
    }
    graph.endWriting();
    for (int index = 0; index < tapes.length; index++) {
      MethodHandle readObject = all.get(index).readObject;
      if (readObject == null) {
        tapes[index].readFieldsInto(copy);
      } else {
        graph.settle();
        Hooks.call(readObject, copy, new TapeInput(tapes[index], copy));
      }
      tapes[index].requireInStep();
    }
  }
}
