/**
 * Larder's native API, in the vocabulary of Guava's cache. Start at {@link
 * dev.larder.CacheBuilder}. Nothing here needs {@code javax.cache}.
 */
@NullMarked
package dev.larder;

import org.jspecify.annotations.NullMarked;
