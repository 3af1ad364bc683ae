/**
 * What is under way on a key: a claim, which holds up other writers, or a load, which any write
 * ends. May use {@code node}, {@code table} and {@code threads}.
 */
@NullMarked
package dev.larder.internal.engine.claims;

import org.jspecify.annotations.NullMarked;
