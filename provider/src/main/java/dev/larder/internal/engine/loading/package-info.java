/** Single, bulk and background loads, and refresh. May use {@code mutation} and what that uses. */
@NullMarked
package dev.larder.internal.engine.loading;

import org.jspecify.annotations.NullMarked;
