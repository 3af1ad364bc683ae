package dev.larder.internal.copy;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Serializes one object, for a class that is out of reach or that the manager's loader replaces.
 * The stream holds a number for each of its parts, and the parts are copied by their own plans.
 */
final class StreamPlan implements Plan {
  static final Plan INSTANCE = new StreamPlan();

  private StreamPlan() {}

  @Override
  public @Nullable Object copy(Object original, Graph graph) throws Exception {
    int doubts = graph.doubts();
    var bytes = new ByteArrayOutputStream(64);
    var out = new Writer(bytes, original, graph);
    List<Object> held = graph.hints.heldBy(original);
    for (Object part : held) {
      out.introduce(part);
    }
    out.writeHost(original, /* unshared= */ false);
    out.flush();

    var in = new Reader(bytes, out, graph);
    for (int marker = 0; marker < held.size(); marker++) {
      in.readUnshared();
    }
    Object copy = in.readHost();
    if (graph.doubts() != doubts) {
      Refill.adopt(original, copy, graph);
    }
    return copy;
  }

  @Override
  public Object copyInCycle(Object original, Graph graph) throws IOException {
    throw graph.cycleThroughWriter(original);
  }

  private static final class Writer extends ShallowOutput {
    final List<@Nullable Object> parts = new ArrayList<>();
    final boolean copiesOnRead;
    private final Graph graph;
    private final Object original;
    private Object host;

    Writer(OutputStream out, Object original, Graph graph) throws IOException {
      super(out);
      this.original = original;
      this.graph = graph;
      host = original;
      copiesOnRead = graph.hints.copiesOnRead(original);
    }

    @Override
    void meetHost(Object written) {
      host = written;
    }

    @Override
    @Nullable Object meet(@Nullable Object part, boolean wasIntroduced) throws IOException {
      if (!(part instanceof Serializable)) {
        // Null, or for the stream to refuse in a way that a hook can catch.
        return part;
      }
      BlindSpots.note(original, part, /* writable= */ true, graph);
      if (copiesOnRead) {
        parts.add(part);
        // The only way to the host's copy before it is finished is a reference in the stream.
        return parts.size() == 1 ? new Object[] {host} : Integer.toString(parts.size());
      }
      try {
        parts.add(graph.copy(part));
        graph.catchUp();
      } catch (Exception failure) {
        throw forStream(failure);
      }
      return Integer.toString(parts.size());
    }
  }

  private static final class Reader extends SerialCopier.Input {
    private final List<@Nullable Object> parts;
    private final Graph graph;
    private final boolean copiesOnRead;
    private int next;

    Reader(ByteArrayOutputStream bytes, Writer source, Graph graph) throws IOException {
      super(bytes, source, graph.plans.loader());
      this.graph = graph;
      parts = source.parts;
      copiesOnRead = source.copiesOnRead;
    }

    @Nullable Object readHost() throws IOException, ClassNotFoundException {
      enableResolveObject(true);
      return readObject();
    }

    /** The stream comes here with each part's number in turn, and last with the host. */
    @Override
    protected @Nullable Object resolveObject(@Nullable Object read) throws IOException {
      if (next == parts.size()) {
        return read;
      }
      if (read instanceof Object[] reference && reference[0] != null) {
        graph.started(reference[0]);
      }
      Object part = parts.get(next++);
      try {
        Object copy = copiesOnRead ? graph.copy(part) : part;
        graph.settle();
        return copy;
      } catch (Exception failure) {
        throw ShallowOutput.forStream(failure);
      }
    }
  }
}
