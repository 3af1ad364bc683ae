/**
 * The tier in direct memory. Nothing here is API: a cache gets it through {@code off-heap-size}.
 * Uses only Larder's {@code tier} and {@code threads}.
 */
@NullMarked
package dev.larder.offheap;

import org.jspecify.annotations.NullMarked;
