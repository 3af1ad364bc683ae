/**
 * The cache itself: segments, the read path, the one mutation path, loads and notices. It knows
 * nothing of either public API. May use {@code table}, {@code node}, {@code eviction}, {@code
 * expiry}, {@code threads} and {@code stats}.
 *
 * <p>Start at {@link dev.larder.internal.engine.Engine}. The lock order and the guard of each field
 * are in {@code docs/architecture.md}.
 */
@NullMarked
package dev.larder.internal.engine;

import org.jspecify.annotations.NullMarked;
