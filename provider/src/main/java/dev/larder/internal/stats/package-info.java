/** Striped counters and sampled timers. Uses nothing else of Larder. */
@NullMarked
package dev.larder.internal.stats;

import org.jspecify.annotations.NullMarked;
