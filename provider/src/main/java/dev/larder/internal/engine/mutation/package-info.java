/**
 * Every change to an entry: the one pipeline, its commit, and batches. May use {@code segment} and
 * what that uses. It reaches a tier only through {@link
 * dev.larder.internal.engine.mutation.TierSteps}.
 */
@NullMarked
package dev.larder.internal.engine.mutation;

import org.jspecify.annotations.NullMarked;
