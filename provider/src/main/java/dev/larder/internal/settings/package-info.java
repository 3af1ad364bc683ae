/**
 * Reads {@code larder.<cache name or pattern>.<setting>} and applies it to configurations. May use
 * the public types and {@code threads}.
 */
@NullMarked
package dev.larder.internal.settings;

import org.jspecify.annotations.NullMarked;
