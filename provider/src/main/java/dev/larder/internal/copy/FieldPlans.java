package dev.larder.internal.copy;

import java.io.Externalizable;
import java.io.Serializable;
import java.lang.reflect.AccessibleObject;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Proxy;
import java.lang.reflect.RecordComponent;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Plans for records and plain serializable classes, which are copied field by field. */
final class FieldPlans {
  private FieldPlans() {}

  /** Returns the plan for any class that {@link JdkPlans} does not know. */
  static Plan of(Class<?> type) {
    if (!Serializable.class.isAssignableFrom(type)) {
      return Plan.REFUSE;
    }
    try {
      return HookPlans.afterWriteReplace(type, ofContents(type));
    } catch (ReflectiveOperationException | RuntimeException | LinkageError outOfReach) {
      return StreamPlan.INSTANCE;
    }
  }

  private static Plan ofContents(Class<?> type) throws ReflectiveOperationException {
    if (type.isHidden() || Proxy.class.isAssignableFrom(type)) {
      return StreamPlan.INSTANCE;
    }
    if (type.isRecord()) {
      return HookPlans.beforeReadResolve(type, new RecordPlan(type));
    }
    Constructor<?> blank = Hooks.blank(type);
    if (blank != null && Externalizable.class.isAssignableFrom(type)) {
      return HookPlans.beforeReadResolve(type, TapePlan.ofExternalizable(blank));
    }
    List<Level> levels = Level.allOf(type);
    if (blank == null || levels == null) {
      return StreamPlan.INSTANCE;
    }
    return HookPlans.beforeReadResolve(
        type,
        levels.stream().allMatch(Level::isPlain)
            ? new ClassPlan(blank, levels, Hooks.readResolve(type) == null)
            : TapePlan.of(blank, levels));
  }

  private static final class ClassPlan implements Plan {
    private final Constructor<?> blank;
    private final Field[] leaves;
    private final Field[] branches;

    /** Whether no hook looks at the copy, so that its fields may be set later. */
    private final boolean patient;

    ClassPlan(Constructor<?> blank, List<Level> levels, boolean patient) {
      this.blank = blank;
      this.patient = patient;
      List<Level.Slot> slots =
          levels.stream()
              .flatMap(level -> level.slots.stream())
              .sorted(Comparator.comparingInt(Level.Slot::rank))
              .toList();
      leaves =
          slots.stream().filter(Level.Slot::isLeaf).map(Level.Slot::field).toArray(Field[]::new);
      branches = slots.stream().skip(leaves.length).map(Level.Slot::field).toArray(Field[]::new);
    }

    @Override
    public Object copy(Object original, Graph graph) throws Exception {
      Object copy = graph.started(blank.newInstance());
      for (Field field : leaves) {
        copyLeaf(field, original, copy);
      }
      if (branches.length > 0 && patient && graph.isDeep()) {
        graph.postpone(() -> copyBranches(original, copy, graph));
      } else if (branches.length > 0) {
        copyBranches(original, copy, graph);
      }
      return copy;
    }

    /** The most common primitives are spared a box. */
    private static void copyLeaf(Field field, Object original, Object copy)
        throws IllegalAccessException {
      Class<?> type = field.getType();
      if (type == int.class) {
        field.setInt(copy, field.getInt(original));
      } else if (type == long.class) {
        field.setLong(copy, field.getLong(original));
      } else {
        field.set(copy, field.get(original));
      }
    }

    private void copyBranches(Object original, Object copy, Graph graph) throws Exception {
      for (Field field : branches) {
        Object part = field.get(original);
        Object partCopy = patient ? graph.copyUnlessAwaited(part) : graph.copy(part);
        if (partCopy == Graph.AWAITED) {
          graph.backlog().link(() -> field.set(copy, graph.copy(part)));
        } else {
          field.set(copy, partCopy);
        }
      }
    }
  }

  private static final class RecordPlan implements Plan {
    private final Field[] fields;
    private final Constructor<?> canonical;

    RecordPlan(Class<?> type) throws ReflectiveOperationException {
      RecordComponent[] components = type.getRecordComponents();
      fields = new Field[components.length];
      for (int index = 0; index < fields.length; index++) {
        fields[index] = type.getDeclaredField(components[index].getName());
      }
      canonical =
          type.getDeclaredConstructor(
              Stream.of(fields).map(Field::getType).toArray(Class<?>[]::new));
      AccessibleObject.setAccessible(fields, true);
      canonical.setAccessible(true);
    }

    @Override
    public Object copy(Object original, Graph graph) throws Exception {
      return construct(original, graph, /* inCycle= */ false);
    }

    @Override
    public Object copyInCycle(Object original, Graph graph) throws Exception {
      return construct(original, graph, /* inCycle= */ true);
    }

    @Override
    public boolean isAwaited() {
      return true;
    }

    private Object construct(Object original, Graph graph, boolean inCycle) throws Exception {
      @Nullable Object[] values = new Object[fields.length];
      for (int index = 0; index < fields.length; index++) {
        values[index] = fields[index].get(original);
      }
      if (graph.copyInPlace(values)) {
        graph.settle();
      }
      Object copy = canonical.newInstance(values);
      if (inCycle || graph.hasGaps()) {
        requireKept(values, copy);
      }
      return copy;
    }

    /** What a constructor copies or derives from an unfinished argument would stay unfinished. */
    private void requireKept(@Nullable Object[] values, Object copy) throws Exception {
      for (int index = 0; index < fields.length; index++) {
        Object kept = fields[index].get(copy);
        Graph.require(
            kept == values[index]
                || (kept != null && Immutables.contains(kept) && kept.equals(values[index])),
            "a record in a cycle does not keep what it is given");
      }
    }
  }
}
