/**
 * Translates an {@code ehcache.xml} of version 2 or 3 into the rules of {@code settings}. May use
 * that package, {@code tier} and {@code threads}.
 */
@NullMarked
package dev.larder.internal.ehcache;

import org.jspecify.annotations.NullMarked;
