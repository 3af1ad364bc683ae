/**
 * The entries on the heap: each segment's table, queues and weight under its lock; eviction and
 * upkeep. May use {@code claims}, {@code notices} and the packages below the engine.
 */
@NullMarked
package dev.larder.internal.engine.segment;

import org.jspecify.annotations.NullMarked;
