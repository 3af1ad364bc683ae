package dev.larder.internal.copy;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What an attempt at a copy is told, mostly by earlier ones. Each hint is given at most once, so
 * the attempts end; nearly every value needs only the first.
 *
 * @param toKeep the copy is the one that the cache keeps
 * @param thawed a collection was {@link Frozen} and then met again, so none is
 * @param copiesOnRead a cycle passes through a hook that writes, so what such hooks write is copied
 *     as it is read, when the object that it leads back to exists
 * @param snapshotsLists the list behind an unmodifiable one could not be copied, so only its
 *     elements are
 * @param aliases null until they have been looked for and found
 */
record Hints(
    boolean toKeep,
    boolean thawed,
    boolean copiesOnRead,
    boolean snapshotsLists,
    @Nullable Aliases aliases) {
  static final Hints TO_KEEP = new Hints(true, false, false, false, null);
  static final Hints TO_HAND_OUT = new Hints(false, false, false, false, null);

  Hints thawing() {
    return new Hints(toKeep, true, copiesOnRead, snapshotsLists, aliases);
  }

  Hints copyingOnRead() {
    return copiesOnRead ? this : new Hints(toKeep, thawed, true, snapshotsLists, aliases);
  }

  Hints snapshottingLists() {
    return snapshotsLists ? this : new Hints(toKeep, thawed, copiesOnRead, true, aliases);
  }

  Hints with(Aliases found) {
    return new Hints(toKeep, thawed, copiesOnRead, snapshotsLists, found);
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
