/**
 * Decides which entry to give up. A policy is plain single-threaded code that serves one segment
 * and knows nothing of locks. May use {@code node}.
 */
@NullMarked
package dev.larder.internal.eviction;

import org.jspecify.annotations.NullMarked;
