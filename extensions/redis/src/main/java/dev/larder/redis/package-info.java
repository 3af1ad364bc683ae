/**
 * The Redis tier, on Lettuce. Nothing here is an API: a cache gets the tier through its settings.
 * Uses Larder's {@code tier} and {@code threads} packages.
 */
@NullMarked
package dev.larder.redis;

import org.jspecify.annotations.NullMarked;
