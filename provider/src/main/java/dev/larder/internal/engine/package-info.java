/**
 * The cache itself, which knows nothing of either public API. {@link
 * dev.larder.internal.engine.Engine} builds the parts in the packages below this one, and has the
 * read path. No part uses this package.
 *
 * <p>The parts, the lock order and the guard of each field are in {@code docs/architecture.md}.
 */
@NullMarked
package dev.larder.internal.engine;

import org.jspecify.annotations.NullMarked;
