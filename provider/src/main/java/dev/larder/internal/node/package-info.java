/**
 * The one object that an entry costs, in four sizes. Nodes hold state and no logic: the engine, the
 * eviction policies and the expiry structures each own some of the fields. May use {@code table}.
 */
@NullMarked
package dev.larder.internal.node;

import org.jspecify.annotations.NullMarked;
