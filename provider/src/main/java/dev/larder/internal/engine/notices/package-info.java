/**
 * Carries each committed change to the cache's listener, in order for each key and with nothing
 * held. May use {@code table} and {@code threads}.
 */
@NullMarked
package dev.larder.internal.engine.notices;

import org.jspecify.annotations.NullMarked;
