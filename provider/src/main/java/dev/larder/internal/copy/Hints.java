package dev.larder.internal.copy;

import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What an attempt at a copy is told, mostly by earlier ones. Each hint is given at most once, so
 * the attempts end; nearly every value needs only the first.
 *
 * @param toKeep the copy is the one that the cache keeps
 * @param thawed a collection was {@link Frozen} and then met again, so none is
 * @param keepsOrder a hook may have been shown something postponed, so nothing is
 * @param copiedOnRead the classes whose parts are copied as they are read, not as they are written,
 *     because a cycle needs the object that it leads back to
 * @param snapshotsLists the list behind an unmodifiable one could not be copied, so only its
 *     elements are
 * @param aliases null until they have been looked for and found
 */
record Hints(
    boolean toKeep,
    boolean thawed,
    boolean keepsOrder,
    Set<Class<?>> copiedOnRead,
    boolean snapshotsLists,
    @Nullable Aliases aliases) {
  static final Hints TO_KEEP = new Hints(true, false, false, Set.of(), false, null);
  static final Hints TO_HAND_OUT = new Hints(false, false, false, Set.of(), false, null);

  Hints thawing() {
    return new Hints(toKeep, true, keepsOrder, copiedOnRead, snapshotsLists, aliases);
  }

  Hints keepingOrder() {
    return new Hints(toKeep, thawed, true, copiedOnRead, snapshotsLists, aliases);
  }

  Hints copyingOnRead(Object host) {
    Set<Class<?>> classes = new HashSet<>(copiedOnRead);
    return classes.add(host.getClass())
        ? new Hints(toKeep, thawed, keepsOrder, classes, snapshotsLists, aliases)
        : this;
  }

  Hints snapshottingLists() {
    return snapshotsLists
        ? this
        : new Hints(toKeep, thawed, keepsOrder, copiedOnRead, true, aliases);
  }

  Hints with(Aliases found) {
    return new Hints(toKeep, thawed, keepsOrder, copiedOnRead, snapshotsLists, found);
  }

  boolean copiesOnRead(Object host) {
    return copiedOnRead.contains(host.getClass());
  }

  /** Returns the objects that a stream would show in disguise when it writes the given one. */
  List<Object> heldBy(Object host) {
    return aliases == null ? List.of() : aliases.held().getOrDefault(host, List.of());
  }

  /** Returns the map of which this is the key set or the values, if the graph holds it. */
  @Nullable Map<?, ?> ownerOf(Object view) {
    return aliases == null ? null : aliases.owners().get(view);
  }
}
