/**
 * Locks, waits that cannot deadlock, and the shared background threads. Knows nothing of caches.
 * May use {@code table}.
 */
@NullMarked
package dev.larder.internal.threads;

import org.jspecify.annotations.NullMarked;
