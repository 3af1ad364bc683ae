/**
 * Says how long entries live and finds those that are due. Plain single-threaded structures that
 * know nothing of locks or clocks: the time is passed in, in nanoseconds since the cache was made.
 * May use {@code node}.
 */
@NullMarked
package dev.larder.internal.expiry;

import org.jspecify.annotations.NullMarked;
