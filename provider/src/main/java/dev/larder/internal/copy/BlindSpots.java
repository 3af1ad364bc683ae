package dev.larder.internal.copy;

import java.io.IOException;
import java.io.OutputStream;
import java.util.AbstractMap;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The places where one attempt could not see which object it was copying: a stream showed what may
 * be a stand-in, or a view was copied without its map. At the end it looks for those objects in the
 * rest of the graph.
 */
@SuppressWarnings("IdentityHashMapUsage") // every map here goes by identity, or is empty
final class BlindSpots {
  private final Set<Object> hosts = identitySet();
  private final Set<Object> suspects = identitySet();
  private final IdentityHashMap<Object, Object> snapshots = new IdentityHashMap<>(2);
  private boolean anyWritable;

  /** Takes a part that a stream has shown of a host, which can change that part if writable. */
  static void note(Object host, Object part, boolean writable, Graph graph) {
    if (mayBeStandIn(part) && !graph.shares(part)) {
      BlindSpots spots = graph.blindSpots();
      spots.hosts.add(host);
      spots.suspects.add(part);
      spots.anyWritable |= writable;
    }
  }

  /** The JDK's immutable collections and dates have no identity worth a search. */
  private static boolean mayBeStandIn(Object part) {
    return Hooks.readResolve(part.getClass()) != null && !JdkPlans.standsForImmutable(part);
  }

  /** Returns the one shallow snapshot that takes a view's place in this graph. */
  Object snapshotOf(Collection<?> view, Function<Collection<?>, Object> take) {
    return snapshots.computeIfAbsent(view, any -> take.apply(view));
  }

  /** Returns null if the attempt has split nothing that another could keep together. */
  @Nullable Aliases findAliases(List<Object> originals, boolean maySerialize) throws IOException {
    Map<Object, Map<?, ?>> owners = findOwners(originals);
    List<Object> disguisable = new ArrayList<>();
    for (Object each : originals) {
      boolean onlyHost = hosts.size() == 1 && hosts.contains(each);
      if (Hooks.writeReplace(each.getClass()) != null && !onlyHost && !suspects.contains(each)) {
        disguisable.add(each);
      }
    }
    Map<Object, List<Object>> held = Map.of();
    boolean split = false;
    if (!hosts.isEmpty() && (!disguisable.isEmpty() || (anyWritable && hosts.size() > 1))) {
      Search search = new Search();
      split = search.run(disguisable) && anyWritable && maySerialize;
      held = search.held;
    }
    return split || !held.isEmpty() || !owners.isEmpty() ? new Aliases(held, owners, split) : null;
  }

  /** The JDK's maps make each of their views once. */
  private Map<Object, Map<?, ?>> findOwners(List<Object> originals) {
    if (snapshots.isEmpty()) {
      return Map.of();
    }
    var owners = new IdentityHashMap<Object, Map<?, ?>>(2);
    for (Object original : originals) {
      if (original instanceof AbstractMap<?, ?> map
          && (map instanceof HashMap || map.getClass().getClassLoader() == null)) {
        for (Object view : List.of(map.keySet(), map.values())) {
          if (snapshots.containsKey(view)) {
            owners.put(view, map);
          }
        }
      }
    }
    return owners;
  }

  private static Set<Object> identitySet() {
    return Collections.newSetFromMap(new IdentityHashMap<>(2));
  }

  /** Writes every host to one stream, which knows every object that a stand-in could hide. */
  private final class Search extends ShallowOutput {
    final IdentityHashMap<Object, List<Object>> held = new IdentityHashMap<>();
    private final Set<Object> standIns = identitySet();
    private final Set<Object> found = identitySet();
    private int explained;

    Search() throws IOException {
      super(OutputStream.nullOutputStream());
    }

    /** Returns whether there were more stand-ins than objects to explain them. */
    boolean run(List<Object> disguisable) throws IOException {
      Set<Object> known = identitySet();
      known.addAll(disguisable);
      known.addAll(suspects);
      known.addAll(hosts);
      for (Object each : known) {
        introduce(each);
      }
      standIns.addAll(suspects);
      for (Object host : hosts) {
        writeHost(host, /* unshared= */ true);
        found.remove(host);
        if (!found.isEmpty()) {
          held.put(host, new ArrayList<>(found));
          explained += found.size();
          found.clear();
        }
      }
      return standIns.size() > explained;
    }

    @Override
    @Nullable Object meet(@Nullable Object part, boolean wasIntroduced) {
      if (part == null) {
        return null;
      }
      if (!wasIntroduced) {
        explained += mayBeStandIn(part) && JdkPlans.of(part.getClass()) != Plan.SHARE ? 1 : 0;
      } else if (suspects.contains(part)) {
        // A stand-in is made afresh, so one that is met again is none.
        standIns.remove(part);
      } else if (Hooks.writeReplace(part.getClass()) != null) {
        found.add(part);
      }
      return null;
    }
  }
}
