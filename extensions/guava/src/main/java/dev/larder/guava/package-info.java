/**
 * Guava's caches on Larder's engine: import {@link dev.larder.guava.CacheBuilder} in place of
 * Guava's builder.
 *
 * <p>May use Larder's exported API, and of Guava only what version 19 and the Android flavour have.
 * Where both libraries have a type of one name, Guava's is imported and Larder's is spelled out.
 */
@NullMarked
package dev.larder.guava;

import org.jspecify.annotations.NullMarked;
