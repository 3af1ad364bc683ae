/**
 * Micrometer's meters for one cache, from {@link dev.larder.micrometer.LarderCacheMetrics}, or for
 * all of a manager's, from {@link dev.larder.micrometer.LarderManagerMetrics}.
 *
 * <p>May use Larder's exported API, and of Micrometer only what version 1.15 has.
 */
@NullMarked
package dev.larder.micrometer;

import org.jspecify.annotations.NullMarked;
