package dev.larder.internal.copy;

import static java.util.Objects.requireNonNull;

import java.io.Externalizable;
import java.io.NotSerializableException;
import java.lang.reflect.Method;
import java.util.Set;
import java.util.function.UnaryOperator;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/**
 * Copies a graph object by object. If that fails, serializing the whole has the last word on
 * whether it can be copied.
 */
final class GraphCopier implements UnaryOperator<Object> {
  private final PlanFinder plans;

  GraphCopier(ClassLoader loader) {
    plans = new PlanFinder(loader);
  }

  @Override
  public Object apply(Object object) {
    return copy(object, Hints.TO_HAND_OUT);
  }

  /** Returns a copy that is prepared for being copied often. */
  Object copyToKeep(Object object) {
    return copy(object, Hints.TO_KEEP);
  }

  private Object copy(Object object, Hints hints) {
    try {
      return copyByParts(object, hints);
    } catch (NotSerializableException part) {
      // Serialization might blame a view that is no obstacle here.
      Object copy = serializeOrNull(object);
      if (copy == null) {
        throw SerialCopier.refusal(object, part);
      }
      return copy;
    } catch (Exception | StackOverflowError e) {
      return new SerialCopier(plans.loader()).apply(object);
    }
  }

  Object copyByParts(Object root, Hints first) throws Exception {
    Plan plan = plans.of(root.getClass());
    if (plan == Plan.SHARE) {
      return root;
    }
    Hints hints = first;
    while (true) {
      Graph graph = new Graph(plans, hints);
      try {
        Object copy = graph.copyRoot(root, plan);
        if (graph.betterHints() == null) {
          Object whole = prefersOneStream(graph) ? serializeOrNull(root) : null;
          return whole != null ? whole : requireNonNull(copy, "it was read back as null");
        }
      } catch (Exception failure) {
        if (graph.betterHints() == null) {
          throw failure;
        }
      }
      hints = requireNonNull(graph.betterHints());
      Aliases aliases = hints.aliases();
      Object whole = aliases != null && aliases.needsOneStream() ? serializeOrNull(root) : null;
      if (whole != null) {
        return whole;
      }
    }
  }

  /** A user's hook may have changed what it wrote before that was copied. */
  private static boolean prefersOneStream(Graph graph) {
    Set<Class<?>> late = graph.hints.copiedOnRead();
    return !late.isEmpty()
        && !graph.hasRepairs()
        && late.stream().anyMatch(GraphCopier::hasOwnWriter);
  }

  private static boolean hasOwnWriter(Class<?> type) {
    for (Class<?> each = type; each.getClassLoader() != null; each = each.getSuperclass()) {
      for (Method method : each.getDeclaredMethods()) {
        if (method.getName().equals("writeObject")) {
          return true;
        }
      }
    }
    return Externalizable.class.isAssignableFrom(type);
  }

  private @Nullable Object serializeOrNull(Object object) {
    try {
      return new SerialCopier(plans.loader()).apply(object);
    } catch (CacheException refused) {
      return null;
    }
  }
}
