package dev.larder.internal.copy;

import java.util.List;
import java.util.Map;

/**
 * The links in a graph that a first attempt could not see. The maps go by identity.
 *
 * @param held for an object that only a stream can look into, those of its parts that have a {@code
 *     writeReplace} and occur elsewhere in the graph
 * @param owners for a view of a map, that map
 * @param needsOneStream whether two such objects share such a part, which occurs nowhere else
 */
record Aliases(
    Map<Object, List<Object>> held, Map<Object, Map<?, ?>> owners, boolean needsOneStream) {}
