/**
 * Estimates the bytes that objects take on the heap, with no agent and no access that the JVM does
 * not grant. Uses only {@code table} and {@code threads}.
 */
@NullMarked
package dev.larder.internal.size;

import org.jspecify.annotations.NullMarked;
