/**
 * All that a tier adds to a read, a write, a load and expiry. May use {@code tier}, {@code
 * mutation} and what that uses.
 */
@NullMarked
package dev.larder.internal.engine.tiering;

import org.jspecify.annotations.NullMarked;
