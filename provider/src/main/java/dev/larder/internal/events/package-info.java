/**
 * Turns the engine's changes into JCache events and gets them to their listeners. May use {@code
 * engine}, {@code copy} and {@code threads}.
 */
@NullMarked
package dev.larder.internal.events;

import org.jspecify.annotations.NullMarked;
