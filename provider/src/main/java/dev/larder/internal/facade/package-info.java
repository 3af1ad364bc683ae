/**
 * The native API on the engine. Knows nothing of {@code javax.cache}. May use {@code dev.larder},
 * {@code engine}, {@code expiry}, {@code stats} and {@code threads}.
 */
@NullMarked
package dev.larder.internal.facade;

import org.jspecify.annotations.NullMarked;
